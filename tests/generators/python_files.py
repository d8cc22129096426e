"""Random PLY and SLY files, and our table in the tools' terms."""

TOKENS = ["A", "B", "C", "'+'", "'*'"]


def random_rules(chance, sides=4):
    names = list("stuv")[: chance.randint(1, sides)]
    rules = [(name, (chance.choice(TOKENS),)) for name in names]
    for _ in range(chance.randint(2, 7)):
        name, other, token = chance.choice(names), chance.choice(names), chance.choice(TOKENS)
        free = tuple(chance.choice(names + TOKENS) for _ in range(chance.randint(0, 4)))
        rules.append((name, chance.choice([free, free, (name, token, other), (token, other)])))
    rules = [rule for rule in dict.fromkeys(rules) if rule != ("s", ("s",))]
    chance.shuffle(rules)
    return rules


def _with_brackets(chance, words):
    if not words or chance.random() > 0.3:
        return words
    at = chance.randrange(len(words))
    inner = chance.choice(["[ {} ]", "{{ {} }}", "{{ A|B {} }}", "{{ C [ {} ] }}", "B|C [ {} ]"]).format(words[at])
    return [*words[:at], inner, *words[at + 1 :]]


def random_file(chance, tool, brackets=True, share=0.5):
    """Only some tokens have a precedence. Each action gives the tokens under it, so a wrong index shows."""
    rules = random_rules(chance)
    used = [token for token in TOKENS if token.isalpha() or any(token in rhs for _, rhs in rules)]
    ranked = [token.strip("'") for token in used if chance.random() < share]
    marked = {rule for rule in rules if chance.random() < share / 4}
    ranked += ["HIGH"] * bool(marked)
    chance.shuffle(ranked)
    levels = []
    for name in ranked:
        if not levels or chance.random() < 0.7:
            levels.append([chance.choice(["left", "right", "nonassoc"])])
        levels[-1].append(name)
    head = ["start = 's'"] * (chance.random() < 0.7) + [f"precedence = {tuple(map(tuple, levels))}"] * bool(levels)
    groups = []
    for rule in rules:
        last = groups[-1][0] if groups else None
        if last and last[0] == rule[0] and len(last[1]) == len(rule[1]):
            groups[-1].append(rule)
        else:
            groups.append([rule])
    lines = []
    for number, group in enumerate(groups):
        name, size = group[0][0], len(group[0][1])
        bodies = [_with_brackets(chance, list(rhs)) if tool == "sly" and brackets else rhs for _, rhs in group]
        texts = [" ".join(body) + " %prec HIGH" * (rule in marked) for body, rule in zip(bodies, group, strict=True)]
        if tool == "ply":
            value = " + ".join(f"p[{at + 1}]" for at in range(size)) or "''"
            docstring = f'"""{name} : ' + "\n         | ".join(texts) + ' """'
            lines += ["", f"def p_{chance.randrange(99)}_{number}(p):", f"    {docstring}", f"    p[0] = {value}"]
        else:
            rhs = group[0][1]
            by_name = [f"p.{s}{rhs[:at].count(s) if rhs.count(s) > 1 else ''}" for at, s in enumerate(rhs)]
            parts = [word if len(group) == 1 and "'" not in word else f"p[{at}]" for at, word in enumerate(by_name)]
            decorator = "@_(" + ", ".join(f'"{text}"' for text in texts) + ")"
            lines += ["", decorator, f"def {name}(self, p):", "    return " + (" + ".join(parts) or "''")]
    if tool == "ply":
        lexer = ["tokens = 'A', 'B', 'C'", "literals = '+*'", "t_A, t_B, t_C = 'a', 'b', 'c'"]
        return "\n".join([*lexer, *head, *lines, "", "def p_error(p):", "    raise SyntaxError", ""])
    lexer = ["import sly", "class Words(sly.Lexer):", "    tokens = {A, B, C}", "    literals = '+*'"]
    lexer += [f"    {name} = '{name.lower()}'" for name in "ABC"]
    body = ["tokens = Words.tokens", *head, *lines, "", "def error(self, p):", "    raise SyntaxError"]
    return "\n".join([*lexer, "class P(sly.Parser):", *(f"    {line}".rstrip() for line in body), ""])


def tool_name(grammar, symbol):
    own = grammar.symbols[symbol]
    return "$end" if not symbol else own.pattern.value if own.pattern else own.name


def actions_of(table):
    grammar, rows = table.grammar, []
    for state in range(table.size):
        firsts = {t: table.actions(state, t)[0] for t in grammar.in_order(table.filled(state))}
        signs = {"shift": 1, "reduce": -1, "accept": 0}
        rows.append({tool_name(grammar, t): signs[a.kind] * a.target for t, a in firsts.items() if a.kind != "error"})
    return rows


def counts_of(table):
    return tuple(table.verdict.counts[key] for key in ("states", "shift_reduce", "reduce_reduce"))


def tool_counts(built):
    return len(built.actions), built.shift_reduce, built.reduce_reduce
