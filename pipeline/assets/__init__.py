"""The wiring: which step makes which tables from which. A module per layer; no logic."""
