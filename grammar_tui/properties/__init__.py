"""Facts about a grammar that need no parsing table."""
