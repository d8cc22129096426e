"""The facade over all calculations, and the registry of methods."""
