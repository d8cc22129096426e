"""Why each fact holds."""
