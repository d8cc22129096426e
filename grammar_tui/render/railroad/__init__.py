"""Railroad diagrams: a rule as tracks, laid out on a grid, and painted as text or SVG."""
