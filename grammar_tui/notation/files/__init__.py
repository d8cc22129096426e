"""Bytes to text and back, and the undoing of a paste."""
