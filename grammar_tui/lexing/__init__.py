"""Cuts an input into terminals."""
