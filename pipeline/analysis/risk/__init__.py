"""The inputs of the FMEA and of the valuation of measures."""
