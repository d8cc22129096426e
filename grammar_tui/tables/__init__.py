"""The table of each method, and its verdict."""
