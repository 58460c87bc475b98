"""What the records cover: for each field, the span of its register, acts and short stops."""
