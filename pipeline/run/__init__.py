"""One run from start to end: its stages, lock, publication, reports, mail and status."""
