"""Conflicts across two versions of a grammar."""
