"""Random Menhir files, in either rule syntax, with partial precedence, inlining and several start symbols."""

TOKENS = ["A", "B", "C", "D", "E"]
UNARY = ["option", "ioption", "list", "nonempty_list", "boption", "midrule", "twice", "maybe"]
BINARY = ["separated_list", "separated_nonempty_list", "pair", "preceded", "terminated"]


def random_menhir(chance, plain=False, modern=False, starts=None):
    names = ["s", "t", "u", "v"][: chance.randint(2, 4)]
    levels = [*chance.sample(TOKENS, chance.randint(0, 5)), "P"]
    chance.shuffle(levels)

    def symbol(depth):
        roll = 1 if plain or depth > 1 else chance.random()
        if roll < 0.06:
            return f"{chance.choice(UNARY)}({symbol(depth + 1)})"
        if roll < 0.1:
            return f"{chance.choice(BINARY)}({chance.choice(TOKENS)}, {symbol(depth + 1)})"
        if roll < 0.14:
            return symbol(depth + 1) + chance.choice("?*+")
        if roll < 0.16:
            return f"{chance.choice(UNARY)}({body(2, 1)} | {body(2, 1)})"
        if roll < 0.18:
            return f"apply({chance.choice(UNARY)}, {symbol(depth + 1)})"
        return "op" if roll < 0.25 else chance.choice([*TOKENS, *TOKENS[:2], *names, *names[:2]])

    def joined(symbols, prec=""):
        return ("; " if modern else " ").join([*symbols, f"{prec}{{ () }}"])

    def body(depth=0, least=0):
        prec = f"%prec {chance.choice(levels)} " if not depth and chance.random() < 0.2 else ""
        return joined([symbol(depth) for _ in range(chance.choice([least, 1, 2, 2, 3, 3]))], prec)

    def rule(head, bodies, inline=False):
        head = f"let {head} {'==' if inline else ':='}" if modern else f"{'%inline ' * inline}{head}:"
        return "\n  | ".join([head, *bodies]) + "\n  ;" * plain

    starts = names[: starts or chance.choice([1, 1, 2, 3])]
    lines = [f"%token {' '.join(TOKENS)}", f"%start {' '.join(starts)}", f"%type <unit> {' '.join(names)}"]
    lines += [f"%{chance.choice(['left', 'right', 'nonassoc'])} {level}" for level in levels]
    lines.append("%%")
    for name in names:
        ending = joined(chance.choices(TOKENS, k=chance.randint(1, 2)))
        lines.append(rule(name, [ending, *(body() for _ in range(chance.randint(1, 3)))]))
    if not plain:
        lines.append(rule("op", [joined([token]) for token in chance.sample(TOKENS, 2)], True))
        lines.append(rule("twice(x)", [joined(["x", "x"])]))
        lines.append(rule("maybe(x)", [joined([]), joined(["A", "x"])], True))
        lines.append(rule("apply(f, x)", [joined(["f(x)", "B"])]))
    return "\n".join(lines) + "\n"
