"""A synthetic fleet with a known truth."""
