"""Changes to a file that leave all else in it as it is."""
