"""Running unattended: locking, publishing, status and mail."""
