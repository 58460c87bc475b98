"""Marts to charts, PDF and XLSX. Computes no figure of its own."""
