"""From text to lexemes."""
