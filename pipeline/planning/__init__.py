"""Fits to forecasts, spares, policies and structure models."""
