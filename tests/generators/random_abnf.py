"""Random ABNF grammars, as text and as the expressions of tests/oracles/abnf_matchers.py."""

LETTERS = "abAB01,"


def _text(chance):
    word = "".join(chance.choices(LETTERS, k=chance.choice([1, 1, 2])))
    form = chance.choice(["", "%i", "%s", "x", "d", "b", "range"])
    if form == "range":
        low, high = sorted(map(ord, chance.choices(LETTERS, k=2)))
        return "text", f"%x{low:X}-{high:X}", ("".join(c for c in LETTERS if low <= ord(c) <= high),)
    if form in ("x", "d", "b"):
        return "text", f"%{form}" + ".".join(format(ord(c), form) for c in word), tuple(word)
    return "text", f'{form}"{word}"', tuple(c if form == "%s" else c.lower() + c.upper() for c in word)


def _expression(chance, names, depth):
    kind = chance.choice(["text", "name", "or", "and", "times", "times"] if depth else ["text", "text", "name"])
    if kind == "name" and names:
        return "name", chance.choice([str.upper, str.lower])(chance.choice(names))
    if kind in ("or", "and"):
        return kind, *(_expression(chance, names, depth - 1) for _ in range(chance.randint(2, 3)))
    if kind != "times":
        return _text(chance)
    least, most = chance.choice([(0, None), (1, None), (2, None), (0, 1), (0, 1), (0, 3), (2, 2), (1, 2), (0, 0)])
    inner = _expression(chance, names, depth - 1)
    return "times", least, most, ("and", _text(chance), inner) if most is None and inner[0] != "text" else inner


def _spelled(expression, chance):
    kind, *parts = expression
    if kind in ("text", "name"):
        return parts[0]
    if kind != "times":
        return "(" + (" / " if kind == "or" else " ").join(_spelled(part, chance) for part in parts) + ")"
    least, most, inner = parts[0], parts[1], _spelled(parts[2], chance)
    if (least, most) == (0, 1) and chance.random() < 0.7:
        return f"[{inner}]"
    count = str(least) if least == most else f"{least or ''}*{most or ''}"
    return count + (f"({inner})" if parts[2][0] == "times" else inner)


def random_grammar(chance):
    """The start is r0. A rule uses later ones, and any after a first character."""
    names, rules, lines = [f"r{n}" for n in range(chance.randint(1, 4))], {}, []
    for number, name in enumerate(names):
        choices = [_expression(chance, names[number + 1 :], 2) for _ in range(chance.randint(1, 2))]
        choices += [("and", _text(chance), ("name", chance.choice(names)))] * (chance.random() < 0.3)
        rules[name] = ("or", *choices)
        bar = chance.choice([" / ", " ; note\n  / ", f"\n{name.upper()} =/ "])
        lines.append(f"{name} = {bar.join(_spelled(choice, chance) for choice in choices)}\n")
    return "".join(lines), rules


def random_text(rules, chance):
    """A sentence, a beginning of one, or one with a slip."""
    text, stack = "", [rules["r0"]]
    while stack and len(text) < 9:
        kind, *parts = stack.pop()
        if kind == "text":
            text += "".join(map(chance.choice, parts[1]))
        elif kind == "times":
            stack += [parts[2]] * chance.randint(parts[0], parts[0] + 2 if parts[1] is None else parts[1])
        else:
            stack += (
                [rules[parts[0].lower()]] if kind == "name" else [chance.choice(parts)] if kind == "or" else parts[::-1]
            )
    at = chance.randint(0, len(text))
    return (
        text if chance.random() < 0.5 else text[:at] + chance.choice([*LETTERS, ""]) + text[at + chance.randint(0, 1) :]
    )
