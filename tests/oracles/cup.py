"""The real CUP: its counts and its table."""

import os
import random
import re
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from tests.harness.support import needs

needs_cup = needs(shutil.which("cup"), "CUP")


class Report(NamedTuple):
    productions: int
    states: int
    conflicts: int
    table: list  # for each state, by the name of a symbol: a state, "r" and a rule as text, or "err"


def report(text, tables=True):
    """None if CUP refuses the file."""
    with TemporaryDirectory() as folder:
        Path(folder, "g.cup").write_text(text, "utf-8")
        words = ["cup", "-expect", "99999", "-dump_grammar", *["-dump_tables"] * tables, "g.cup"]
        environment = {**os.environ, "JAVA_TOOL_OPTIONS": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"}
        done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, timeout=300)
    out = (done.stdout + done.stderr).decode("utf-8", "replace")
    counts = re.search(
        r"(?s)\b0 errors and.*?(\d+) productions? declared.*?producing (\d+).*?(\d+) conflicts? det", out
    )
    return counts and Report(*map(int, counts.groups()), _table(out) if tables else [])


def _table(out):
    head, actions, gotos = re.split(r"-+ (?:ACTION|REDUCE)_TABLE -+", out)
    terminals, nonterminals, rules = re.split(r"=+ (?:Terminals|Non terminals|Productions) =+", head)[1:]
    terminals, nonterminals = (dict(re.findall(r"\[(\d+)\](\S+)", names)) for names in (terminals, nonterminals))
    rules = {number: " ".join(rule.split()) for number, rule in re.findall(r"(?m)^\[(\d+)\] (.*)", rules)}
    table = []
    for row, goto in zip(actions.split("From state")[1:], gotos.split("From state")[1:], strict=True):
        cells = {nonterminals[name]: int(state) for name, state in re.findall(r"non term (\d+)->state (\d+)", goto)}
        for name, kind, n in re.findall(r"term (\d+):(SHIFT|REDUCE|NONASSOC)(?:\(\D+(\d+))?", row):
            cells[terminals[name]] = int(n) if kind == "SHIFT" else f"r {rules[n]}" if n else "err"
        table.append(cells)
    return table


def random_parts(seed):
    """Levels for only some tokens, and rules that all derive something: sides with names, and heads with bodies."""
    chance = random.Random(seed)
    heads, tokens = list("sabc"[: chance.randint(1, 4)]), list("XYPQ"[: chance.randint(2, 4)])
    ranked, levels = chance.sample("XYPQU", chance.randint(0, 4)), []
    while ranked:
        names = [ranked.pop() for _ in range(min(chance.randint(1, 2), len(ranked)))]
        levels.append((chance.choice(["left", "right", "nonassoc"]), names))
    rules = []
    for head in heads:
        bodies = [chance.choices(tokens, k=chance.randint(0, 2))]
        bodies += [chance.choices(heads + tokens, k=chance.randint(1, 4)) for _ in range(chance.randint(1, 2))]
        bodies += [[head, chance.choice(tokens), head]] * (chance.random() < 0.5)
        chance.shuffle(bodies)
        rules.append((head, [(body, chance.choice("XPU") if chance.random() < 0.2 else None) for body in bodies]))
    return chance, levels, rules


def random_file(seed):
    chance, levels, rules = random_parts(seed)
    lines = ["terminal Integer X, Y;", "terminal P, Q, U;", f"non terminal Integer {', '.join(dict(rules))};"]
    lines += [f"precedence {side} {', '.join(names)};" for side, names in levels]
    for head, bodies in rules:
        texts = []
        for body, prec in bodies:
            words = [word + " {: mid(); :}" * (chance.random() < 0.06) for word in body]
            if body and chance.random() < 0.3:
                words = [f"{body[0]}:v", *words[1:], "{: RESULT = v; :}"]
            texts.append(" ".join(words + [f"%prec {prec}"] * bool(prec)))
        lines.append(f"{head} ::= {' | '.join(texts)};")
    return "\n".join(lines) + "\n"
