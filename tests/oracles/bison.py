"""Bison's own automaton, from its XML report, in the shape of our JSON."""

import random
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path
from tempfile import TemporaryDirectory

LR_TYPES = {"lalr": "lalr", "ielr": "ielr", "lr1": "canonical-lr"}


def report(path, method="lalr"):
    """The rules, the table and the two conflict counts; or None if Bison builds no automaton."""
    with TemporaryDirectory() as folder:
        xml = Path(folder, "report.xml")
        options = ["-Flr.default-reduction=accepting", f"-Flr.type={LR_TYPES[method]}", "-Wnone"]
        subprocess.run(
            ["bison", *options, f"--xml={xml}", "-o", "out.c", Path(path).resolve()], cwd=folder, capture_output=True
        )
        if not xml.exists():
            return None
        root = ET.parse(xml).getroot()
    rules = [
        (rule.find("lhs").text, [symbol.text for symbol in rule.findall("rhs/symbol")])
        for rule in root.findall("grammar/rules/rule")
    ]
    table = [_row(state, rules[0][1][-1]) for state in root.findall("automaton/state")]
    cells = [cell for row in table for cell in row["action"].values()]
    reductions = [sum(action[0] == "r" for action in cell) for cell in cells]
    shift_reduce = sum(n > 0 and cell[0][0] == "s" for n, cell in zip(reductions, cells, strict=True))
    return rules[1:], table, (shift_reduce, sum(max(n - 1, 0) for n in reductions))


def _row(state, end):
    action, goto = {}, {}
    for move in state.findall("actions/transitions/transition"):
        if move.get("type") == "goto":
            goto[move.get("symbol")] = int(move.get("state"))
        else:
            action[move.get("symbol")] = [f"s{move.get('state')}"]
    for error in state.findall("actions/errors/error"):
        action[error.get("symbol")] = ["err"]
    for reduction in state.findall("actions/reductions/reduction"):
        if reduction.get("rule") == "accept":
            action[end] = ["acc"]
        else:
            action.setdefault(reduction.get("symbol"), []).append(f"r{reduction.get('rule')}")
    # One reduction under a %nonassoc error is never made, and is no conflict.
    return {
        "action": {t: cell[:1] if cell[0] == "err" and len(cell) == 2 else cell for t, cell in action.items()},
        "goto": goto,
    }


def random_file(seed):
    """Precedence, aliases, mid-rule actions and useless rules, with declarations in any order."""
    chance = random.Random(seed)
    heads = list("sabc"[: chance.randint(1, 4)])
    tokens = ["X", "Y", "'+'", "'*'", '"why"', "error"][: chance.randint(2, 6)]
    ranked = chance.sample(["X", "Y", "'+'", "'*'", "P"], chance.randint(0, 5))
    lines = ["%token X", '%token Y "why"', f"%type <t> {chance.choice(heads)}"]
    while ranked:
        names = [ranked.pop() for _ in range(min(chance.randint(1, 2), len(ranked)))]
        lines.append(f"%{chance.choice(['left', 'right', 'nonassoc', 'precedence'])} {' '.join(names)}")
    lines += ["%no-default-prec"] * (chance.random() < 0.1) + ["%define lr.keep-unreachable-state"] * (
        chance.random() < 0.1
    )
    chance.shuffle(lines)
    lines.append("%start s\n%%")
    for head in chance.sample(heads, len(heads)) + chance.choices(heads, k=2):
        bodies = []
        for _ in range(chance.randint(1, 3)):
            body = [chance.choice([*heads, *heads, *tokens, *tokens, "{}"]) for _ in range(chance.randint(0, 4))]
            bodies.append(" ".join(body) + f" %prec {chance.choice(['X', 'Y', 'P'])}" * (chance.random() < 0.25))
        lines.append(f"{head}: {' | '.join(bodies)}{';' * chance.randint(0, 2)}")
    return "\n".join(lines) + "\n"
