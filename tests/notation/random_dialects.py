"""Known grammars, written out in a random mixture of the habits that courses have."""

from types import SimpleNamespace

GRAMMARS = [
    {
        "program": ["decls stmts"],
        "decls": ["decl decls", ""],
        "decl": ["type ID ;", "type ID [ NUM ] ;"],
        "type": ["int", "bool"],
        "stmts": ["stmt stmts", ""],
        "stmt": ["ID = expr ;", "while ( expr ) stmt", "{ stmts }"],
        "expr": ["term rest"],
        "rest": ["+ term rest", "<= term", ""],
        "term": ["( expr )", "ID", "NUM"],
    },
    {
        "E": ["T E'"],
        "E'": ["+ T E'", ""],
        "T": ["F T'"],
        "T'": ["* F T'", ""],
        "F": ["( E )", "id"],
    },
    {
        "Query": ["select Columns from name Filter"],
        "Columns": ["name More", "*"],
        "More": [", name More", ""],
        "Filter": ["where Test", ""],
        "Test": ["Test and Test", "name == number", "not Test"],
    },
]
ABOVE = [
    "",
    "Grammar for our language\n\n",
    "Compiler Design - Assignment 2\nName: Group seven\n\n",
    "Gramática del lenguaje:\n",
    "GRAMMAR\n=======\n\n",
    'The grammar below is LL(1); see the report.\nNote: it doesn\'t handle "strings" yet.\n\n',
    "Productions:\n",
    "文法如下：\n",
]
BELOW = [
    "",
    "\n\nExample:\nint main() {\n    x = 1 + 2;\n    return x;\n}\n",
    "\n\nFIRST(X) = { id, ( }\nFOLLOW(X) = { $ }\n",
    "\n\nNotes:\n- identifiers start with a letter\n- numbers are integers, e.g. 42\n",
    "\n\nTODO: add arrays\n",
    "\n-------------\nTerminals: id, num, +, *\n",
]
HABITS = {
    "angled": [False, False, True],
    "quotes": ["", "", "''", '""', "“”"],
    "arrow": ["->", "→", "::=", "=", ":", "-->", ":=", "=>", "~"],
    "layout": ["line", "each", "leading", "trailing", "arrows", "below"],
    "end": ["", "", "", " ;", " ."],
    "empty": ["ε", "epsilon", "EPSILON", "λ", "lambda", "empty", "vide", "#", "$", "@", "&", "''", "<empty>"],
    "label": ["", "", "", "{}. ", "({}) ", "{}) ", "{} ", "[{}] ", "R{}: ", "- "],
    "comment": ["", "", "# {}", "// {}", "/* {} */", "(* {} *)", "-- {}", "; {}", "% {}"],
    "gap": ["\n", "\n\n"],
    "indent": ["", "", "  ", "\t"],
    "above": ABOVE,
    "below": BELOW,
    "fenced": [False] * 6 + [True],
}


def random_file(chance):
    """Its name, its text, and the rules that it means."""
    grammar = chance.choice(GRAMMARS)
    style = SimpleNamespace(**{habit: chance.choice(ways) for habit, ways in HABITS.items()})
    if style.layout in ("each", "arrows") and not style.quotes:
        style.end = ""  # it could be a terminal
    if style.arrow == "~":  # an arrow of the file's own must show on most lines
        style.layout, style.end = "each", ""
    labels = map(style.label.format, range(1, 100))
    written = []
    for number, (head, alternatives) in enumerate(grammar.items()):
        text = _rule(style, labels, head, [_sequence(style, grammar, one) for one in alternatives])
        if style.comment and number % 4 == 0:
            text = f"{style.comment.format('Helper rules follow')}\n{text}   {style.comment.format('see the slides')}"
        written.append(text)
    body = style.gap.join(written)
    rules = [(head, one.split()) for head, alternatives in grammar.items() for one in alternatives]
    if style.fenced:
        return "g.md", f"# Title\n\n{style.above}```\n{body}\n```{style.below}", rules
    return "g.txt", style.above + body + style.below, rules


def _name(style, name):
    return f"<{name}>" if style.angled else name


def _sequence(style, grammar, text):
    left, right = style.quotes or ("", "")
    return " ".join(_name(style, x) if x in grammar else left + x + right for x in text.split()) or style.empty


def _rule(style, labels, head, bodies):
    def opening():
        return f"{style.indent}{next(labels)}{_name(style, head)} {style.arrow} "

    if style.layout == "each":
        return "\n".join(opening() + body + style.end for body in bodies)
    first = opening()
    column = "\n" + " " * (len(first.expandtabs()) - 2)
    if style.layout == "below":
        return f"{first}\n{style.indent}      " + f"\n{style.indent}    | ".join(bodies) + style.end
    joint = {"line": " | ", "leading": f"{column}| ", "trailing": f" |{column}  ", "arrows": f"{column}{style.arrow} "}
    return first + joint[style.layout].join(bodies) + style.end
