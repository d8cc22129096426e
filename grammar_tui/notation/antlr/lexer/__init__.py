"""Cuts text as the lexers of ANTLR do."""
