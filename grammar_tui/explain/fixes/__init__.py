"""Fixes for conflicts, each tried before it is offered."""
