"""The keys that explore conflicts and fix them."""
