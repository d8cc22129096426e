"""Rewrites from one grammar to another."""
