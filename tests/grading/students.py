"""Answers as a student might hand them in, made from the reference constructions."""

import csv
import io

from grammar_tui.grading.marking import grade
from grammar_tui.model.source import Source
from tests.harness.support import read
from tests.oracles.reference import START, Reference, as_bnf, random_rules


def tidy_grammar(seed):
    """Without useless or repeated rules, and large enough for one slip not to look like another numbering."""
    for attempt in range(1000):
        rules = random_rules(seed * 1000 + attempt, 4, 5)
        reference = Reference(rules)
        distinct = len({(head, *body) for head, body in rules})
        if len(reference.rules) - 1 == distinct == len(rules) >= 5 and len(reference.terminals) > 3:
            return rules, reference
    raise AssertionError(seed)


def heads(reference):
    return sorted(reference.heads - {START})


def marked(rules, method, text):
    return grade(read(as_bnf(rules)), method, Source("answers", text))


def places(marks):
    return sorted((one.row, one.column) for one in marks.mistakes)


def saved(chance, rows):
    """In some format, with its columns in some order, among titles and gaps."""
    order = chance.sample(range(1, len(rows[0])), len(rows[0]) - 1)
    rows = [[row[0], *(row[at] for at in order)] for row in rows]
    if chance.random() < 0.3:
        rows.insert(chance.randint(1, len(rows)), [""] * len(rows[0]))
    if chance.random() < 0.3:
        rows = [["", *row] for row in rows]
    title = chance.choice(["", "", "Homework 3\n\n", "Ada Lovelace, group 2\n"])
    mark = chance.choice(",;\t|")
    if mark == "|":
        rows.insert(1, ["---"] * len(rows[0]))
        return title + "".join(f"| {' | '.join(row)} |\n" for row in rows)
    out = io.StringIO()
    csv.writer(out, delimiter=mark, lineterminator="\n").writerows(rows)
    return title + out.getvalue()


def written(chance, rule):
    head, body = rule
    return head + chance.choice([" -> ", " → ", "->"]) + (chance.choice([" ", ""]).join(body) or chance.choice("ελ"))


class LRAnswer:
    """`rows` has, for each state's name, a set of ("s", name) and ("r", rule) under each symbol."""

    def __init__(self, chance, reference, method):
        self.chance, self.reference = chance, reference
        table = reference.lr(method)
        self.names = [str(n) for n in chance.sample(range(len(table)), len(table))]
        self.columns = sorted(reference.terminals) + heads(reference)
        self.rows = {}
        for name, row in zip(self.names, table, strict=True):
            cells = {symbol: {("s", self.names[target])} for symbol, target in row["goto"].items()}
            for symbol, actions in row["action"].items():
                cells[symbol] = {
                    ("s", self.names[int(a[1:])]) if a[0] == "s" else ("r", 0 if a == "acc" else int(a[1:]))
                    for a in actions
                }
            self.rows[name] = {column: cells.get(column, set()) for column in self.columns}

    def plant(self, name, column):
        chance, old = self.chance, self.rows[name][column]
        while self.rows[name][column] == old:
            choices = [set(), {("s", chance.choice(self.names))}]
            choices += [{("r", chance.choice(list(self.reference.rules)))}] * (column in self.reference.terminals)
            self.rows[name][column] = chance.choice(choices)

    def text(self):
        chance, base = self.chance, self.chance.choice([0, 0, 1])
        state = chance.choice(["{}", "I{}", "{}.0", "state {}"])
        shift, goto = chance.choice(["s{}", "S{}", "shift {}"]), chance.choice(["{}", "g{}", "{}.0", "goto {}"])
        reduce, gap = chance.choice(["r{}", "R{}", "reduce {}", None]), chance.choice(["/", ", ", " / ", " "])
        accept = chance.choice(["acc", "accept", "ACC", *["r0"] * (not base)])

        def word(column, kind, target):
            if kind == "s":
                return (shift if column in self.reference.terminals else goto).format(target)
            if not target:
                return accept
            return reduce.format(target - base) if reduce else "r " + written(chance, self.reference.rules[target])

        rows = [
            [state.format(name), *(gap.join(word(c, *a) for a in sorted(row[c], key=str)) for c in self.columns)]
            for name, row in self.rows.items()
        ]
        if chance.random() < 0.5:
            rows.sort()
        end = chance.choice(["$", "#", "eof"])
        return saved(chance, [["State", *(end if c == "$" else c for c in self.columns)], *rows])
