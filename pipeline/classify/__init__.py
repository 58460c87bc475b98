"""Text to labels."""
