"""Seeded grammar files with conflicts, dressed as people write them: with actions, comments, names and odd layout."""

import random

HEADS = ["s", "e", "opt", "item"]
SHAPES = [
    ["H", "+", "H"],
    ["H", "*", "H"],
    ["-", "H"],
    ["H", "!"],
    ["i", "H"],
    ["i", "H", "z", "H"],
    ["H", "N", "H"],
    ["N", "x"],
    ["x", "N"],
    ["N"],
    ["H", "N"],
    [],
    ["x"],
    ["x", "y"],
]


def random_rules(chance):
    heads = HEADS[: chance.randint(1, 4)]
    rules = {}
    for index, head in enumerate(heads):
        shapes = [*chance.sample(SHAPES, chance.randint(1, 3)), chance.choice([["x"], ["y"], []])]
        shapes += [["i", "H"], ["i", "H", "z", "H"]] * (chance.random() < 0.15)
        bodies = [[{"H": head, "N": chance.choice(heads)}.get(word, word) for word in shape] for shape in shapes]
        bodies += [[heads[index + 1], *["x"] * chance.randint(0, 1)]] if index + 1 < len(heads) else []
        rules[head] = [list(body) for body in dict.fromkeys(map(tuple, chance.sample(bodies, len(bodies))))]
    return rules


class Comments:
    """Each is numbered, so that a test can tell that none is lost."""

    def __init__(self, chance, *forms):
        self.chance, self.forms, self.made = chance, forms, 0

    def maybe(self, share=0.15):
        if self.chance.random() > share:
            return ""
        self.made += 1
        return self.chance.choice(self.forms).format(f"mark{self.made}_ here")


def yacc(seed):
    chance = random.Random(seed)
    rules, comments = random_rules(chance), Comments(chance, " /* {} | ; */", " // {} {{\n")
    typed = chance.random() < 0.6
    lines = [f"%union {{ int n; }}\n%token <n> X Y I Z\n%type <n> {' '.join(rules)}" if typed else "%token X Y I Z"]
    lines += chance.sample(["%left '+'", "%right '*' /* high */", "%nonassoc LOW", "%glr-parser"], chance.randint(0, 2))
    lines.append("%%")
    for head, bodies in rules.items():
        result = chance.choice(["", "", "[res]"])
        texts = [_yacc_body(chance, comments, body, head, result, typed) for body in bodies]
        if "%nonassoc LOW" in lines and chance.random() < 0.3:
            texts[-1] += " %prec LOW"
        bar = chance.choice([" | ", "\n    | ", "|", " |\n  ", " ; | "])
        colon = chance.choice([": ", " :", "\n  : ", " /* c */ : "])
        lines.append(f"{head}{result}{colon}{bar.join(texts)}{chance.choice([';', ' ;', chr(10) + '  ;', ''])}")
    return "\n".join(lines[: -len(rules)]) + "\n" + chance.choice(["\n", "\n\n", " "]).join(lines[-len(rules) :]) + "\n"


def _yacc_body(chance, comments, body, head, result, typed):
    words, values = [], []
    for word in body:
        if chance.random() < 0.08:
            comments.made += 1
            used = chance.choice([*values, "1"])
            words.append(f"{'<n>' * typed}{{ $$ = {used}; mark{comments.made}_(); }}[m{len(words)}]")
            values.append(f"$m{len(words) - 1}")
        spelled = word if word in HEADS else word.upper() if word.isalpha() else f"'{word}'"
        name = f"v{len(words)}" if chance.random() < 0.3 else ""
        words.append(spelled + (chance.choice(["[{}]", " [ {} ]"]).format(name) if name else "") + comments.maybe(0.07))
        if word.isalpha():
            alone = body.count(word) == 1 and word != head
            values.append(f"${name}" if name else f"${spelled}" if alone else f"${len(words)}")
    text = " ".join(words) or chance.choice(["", "%empty", "/* empty */"])
    if chance.random() < 0.6 or (typed and not body):
        comments.made += 1
        used = " + ".join(chance.sample(values, chance.randint(0, len(values)))) or "0"
        text += f" {{ {'$res' if result else '$$'} = {used}; mark{comments.made}_('}}'); }}"
    return text + comments.maybe()


def _with_operators(chance, words, forms):
    if words and chance.random() < 0.2:
        at = chance.randrange(len(words))
        words[at] = chance.choice(forms).format(words[at])
    return words


def lark(seed):
    chance = random.Random(seed)
    rules, comments = random_rules(chance), Comments(chance, " // {} | x", "  # {}")
    lines = ["start: s"]
    for head, bodies in rules.items():
        texts = []
        for body in bodies:
            words = [word if word in HEADS else "X" if word == "x" else f'"{word}"' for word in body]
            words = _with_operators(chance, words, ["{}?", "{}*", "{}+", '("|" {})*', '({} | "y" "y")', "[{}]"])
            texts.append(" ".join(words) + f" -> alias{len(texts)}" * (chance.random() < 0.3))
        apart = chance.random() < 0.5
        body = "\n    | ".join(text + comments.maybe() for text in texts) if apart else " | ".join(texts)
        lines.append(f"{chance.choice(['', '', '?', '!'])}{head}{chance.choice([':', ' :'])} {body}{comments.maybe()}")
    return "\n".join([*lines, 'X: "x"', ""])


def bnf(seed, extended=False):
    chance = random.Random(seed)
    rules, comments = random_rules(chance), Comments(chance, "  # {}", "  /* {} */")
    arrow, closing = chance.choice([("->", ""), ("→", ""), ("::=", ""), (":", " ;"), ("=", " .")])
    name, space = chance.choice(["{}", "<{}>"]), ", " if extended and arrow == "=" else " "
    forms = chance.choice([["[ {} ]", "{{ {} }}", "( {} | 'y' )"], ["{}?", "{}*", "{}+", "({} | 'y')*"]])
    quote = "'{}'" if extended or chance.random() < 0.3 else "{}"
    lines = chance.sample([f"%left {quote.format('+')}", f"%right {quote.format('*')}"], chance.randint(0, 1))
    for head, bodies in rules.items():
        texts = []
        for body in bodies:
            words = [name.format(word) if word in HEADS else quote.format(word) for word in body]
            texts.append(space.join(_with_operators(chance, words, forms) if extended else words) or "ε")
        layout, start = chance.randrange(3), f"{name.format(head)} {arrow} "
        if layout == 0:
            lines += [f"{start}{text}{closing}{comments.maybe()}" for text in texts]
        elif layout == 1:
            lines.append(start + "".join(f"{t}{comments.maybe()}\n    | " for t in texts[:-1]) + texts[-1] + closing)
        else:
            lines.append(f"{start}{' | '.join(texts)}{closing}{comments.maybe()}")
    return "\n".join([*lines, ""])


def ebnf(seed):
    return bnf(seed, extended=True)
