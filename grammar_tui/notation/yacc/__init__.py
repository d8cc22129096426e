"""yacc, Bison and goyacc files."""
