"""Read-only web pages on the warehouse, for this computer alone."""
