"""Vector charts in one style. They draw the figures they are given, and work none out."""
