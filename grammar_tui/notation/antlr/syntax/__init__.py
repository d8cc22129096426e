"""Reads `.g4` files into plain trees, and gathers the files of one grammar."""
