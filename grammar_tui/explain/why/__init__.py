"""The answers to "why?" for sets, cells, items and steps."""
