"""Finds the rules among the other lines of a file."""
