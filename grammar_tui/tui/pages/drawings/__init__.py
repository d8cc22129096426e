"""The tabs that draw."""
