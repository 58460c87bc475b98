"""Files to cells to typed rows."""
