"""Spares, replacement, the structure model, wear, drift and trials."""
