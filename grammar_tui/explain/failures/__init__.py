"""Why a text fails: the lexer, a conflict, a declaration, or the text itself."""
