# Calls and sums for SLY, with its EBNF, and operators that lack a precedence
# Example input: let area = max(1, w * h + 2)

from sly import Lexer, Parser


class CallLexer(Lexer):
    tokens = {NAME, NUMBER, LET}
    literals = {"=", "+", "*", "(", ")", ","}
    ignore = " \t\n"
    ignore_comment = r"#.*"

    NAME = r"[A-Za-z_]\w*"
    NAME["let"] = LET

    @_(r"\d+")
    def NUMBER(self, t):
        t.value = int(t.value)
        return t


class CallParser(Parser):
    tokens = CallLexer.tokens

    @_("LET NAME '=' expr")
    def binding(self, p):
        return p.NAME, p.expr

    @_("expr '+' expr",
       "expr '*' expr")
    def expr(self, p):
        return p[1], p.expr0, p.expr1

    @_("NAME '(' [ arguments ] ')'")
    def expr(self, p):
        return p.NAME, *(p.arguments or ())

    @_("NAME", "NUMBER")
    def expr(self, p):
        return p[0]

    @_("expr { ',' expr }")
    def arguments(self, p):
        return [p.expr0, *p.expr1]


if __name__ == "__main__":
    print(CallParser().parse(CallLexer().tokenize(input("> "))))
