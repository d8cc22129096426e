"""The user's editor, clipboard and signals."""
