"""Results as plain data, for `--format json` and the Python API."""
