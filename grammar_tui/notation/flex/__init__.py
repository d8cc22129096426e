"""flex files, as the lexers of yacc and BNF grammars. Their actions are read, and never run."""
