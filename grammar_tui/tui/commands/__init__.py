"""What each key does, in groups."""
