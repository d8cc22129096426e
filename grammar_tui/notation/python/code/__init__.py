"""What a Python file means, worked out from its tree. It is never imported or run."""
