"""Tables, graphs and parsers for other programs."""
