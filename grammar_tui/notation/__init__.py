"""Text to grammar: one reader for each notation."""
