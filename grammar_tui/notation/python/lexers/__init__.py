"""The lexers of PLY and SLY."""
