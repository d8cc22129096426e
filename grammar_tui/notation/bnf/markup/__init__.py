"""Undoes the markup around and inside rules, which leaves plain text."""
