"""Intervals and tests for the indices, their explanations, and restatements."""
