"""Plain BNF and EBNF: scanner, layout, dialect, then Lark and lowering."""
