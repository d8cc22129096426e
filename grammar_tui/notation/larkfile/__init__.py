"""Lark grammars, expanded by Lark's own loader."""
