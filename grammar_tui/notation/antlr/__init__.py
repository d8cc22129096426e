"""Files of ANTLR 4."""
