"""Panes, bars and boxes."""
