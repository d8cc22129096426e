# A PLY calculator, with its lexer and a dangling else
# Example input: if x then y = 2 * (x + 1) else y = -1

from ply import lex, yacc

reserved = {"if": "IF", "then": "THEN", "else": "ELSE"}
tokens = ["NAME", "NUMBER", *reserved.values()]
literals = "=+-*/()"

t_ignore = " \t\n"
t_ignore_COMMENT = r"\#.*"


def t_NAME(t):
    r"[A-Za-z_]\w*"
    t.type = reserved.get(t.value, "NAME")
    return t


def t_NUMBER(t):
    r"\d+"
    t.value = int(t.value)
    return t


def t_error(t):
    raise SyntaxError(f"illegal character {t.value[0]!r}")


precedence = (
    ("left", "+", "-"),
    ("left", "*", "/"),
    ("right", "NEGATIVE"),
)


def p_statement_if(p):
    """statement : IF expr THEN statement"""
    p[0] = ("if", p[2], p[4], None)


def p_statement_if_else(p):
    """statement : IF expr THEN statement ELSE statement"""
    p[0] = ("if", p[2], p[4], p[6])


def p_statement_assign(p):
    """statement : NAME '=' expr"""
    p[0] = ("=", p[1], p[3])


def p_expr_binary(p):
    """expr : expr '+' expr
            | expr '-' expr
            | expr '*' expr
            | expr '/' expr"""
    p[0] = (p[2], p[1], p[3])


def p_expr_negative(p):
    """expr : '-' expr %prec NEGATIVE"""
    p[0] = ("-", 0, p[2])


def p_expr_group(p):
    """expr : '(' expr ')'"""
    p[0] = p[2]


def p_expr_atom(p):
    """expr : NUMBER
            | NAME"""
    p[0] = p[1]


def p_error(p):
    raise SyntaxError(f"unexpected {p.value!r}" if p else "unexpected end")


if __name__ == "__main__":
    print(yacc.yacc(write_tables=False, debug=False).parse(input("> "), lex.lex()))
