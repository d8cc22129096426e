"""Automata as boxes and arrows."""
