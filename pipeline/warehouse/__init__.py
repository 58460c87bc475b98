"""The DuckDB file, and the graph of steps that fills it. Knows nothing of pumps."""
