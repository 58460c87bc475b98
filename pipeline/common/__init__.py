"""What every layer uses: errors, files, the workspace, code lists and names."""
