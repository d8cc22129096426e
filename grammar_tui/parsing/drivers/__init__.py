"""One driver for each method, and recovery from errors."""
