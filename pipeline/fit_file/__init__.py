"""`runlife fit`: from one table of lives to a comparison of laws and a probability plot."""
