"""A recursive-descent parser in Python, from an LL(1) grammar.

A nonterminal is a function. An option is an `if` and a repetition a `while`, on their FIRST sets.
A test is left out where an enclosing one has already decided it.
"""

import re
from pathlib import Path
from typing import NamedTuple

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.conflicts.ll import ll_cause
from grammar_tui.explain.facts import Cell
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.draft import fresh_name
from grammar_tui.model.forest import NONE, Forest
from grammar_tui.model.grammar import Helper, Rule
from grammar_tui.model.words import visible
from grammar_tui.tables.ll1 import LL1Table

MOST_NESTING = 8  # Python allows only 20 nested loops, so a deeper helper becomes a function
MOST_BRANCHES = 200  # in one chain of elif, which Python compiles by recursion
_ADVICE = {"left-recursion": "left-recursion", "common-prefix": "left-factor"}
_CUT_CHARACTERS = '''def cut(text):
    """Tokens as (terminal, text, offset), one for each character."""
    names = {one: name for one in set(text) for name, regex in TERMINALS.items() if re.fullmatch(regex, one)}
    return [(names.get(one), one, offset) for offset, one in enumerate(text)]


'''

# Inside a function: the rules and positions that lead to a statement. A rule with NONE is the choice of it.
Place = tuple[tuple[int, int], ...]


class NotLL1(GrammarTuiError):
    pass


class Descent(NamedTuple):
    lines: list[str]
    places: dict[Place, int]  # the index of each statement's line
    functions: dict[int, str]


def generate(analysis: Analysis) -> Descent:
    table = analysis.ll1_table()
    for row, column in table.conflicts():
        kind, cause, text = ll_cause(table, Cell(row, column))
        step = _ADVICE.get(cause)
        advice = (
            f"grammar-tui transform GRAMMAR {step} would help"
            if step
            else "grammar-tui conflicts GRAMMAR -m ll1 --fixes tries rewrites"
        )
        raise NotLL1(f"not LL(1): a {kind} conflict on {table.grammar.labels[column]}. {text} {advice}")
    return _Writer(table).write()


class _Writer:
    def __init__(self, table: LL1Table) -> None:
        self.sets, self.grammar = table.sets, table.grammar
        self.lines: list[str] = []
        self.places: dict[Place, int] = {}
        self.functions: dict[int, str] = {}
        self.queue: list[int] = []
        self.taken: set[str] = set()

    def function(self, symbol: int) -> str:
        if symbol not in self.functions:
            word = re.sub(r"[^A-Za-z0-9]+", "_", self.grammar.names[symbol].replace("'", "_tail"))[:40].strip("_")
            self.functions[symbol] = fresh_name(f"parse_{word or 'rule'}", self.taken, "_")
            self.queue.append(symbol)
        return self.functions[symbol]

    def write(self) -> Descent:
        grammar = self.grammar
        head, tail = Path(__file__).with_name("descent.template").read_text("utf-8").split("# FUNCTIONS\n")
        if grammar.conventions.characters:
            head = head[: head.index("def cut(")] + _CUT_CHARACTERS + head[head.index("class Tokens") :]
        patterns = [(grammar.names[t], grammar.symbols[t].pattern) for t in grammar.terminals if t in self.sets.useful]
        patterns.sort(key=lambda pair: (bool(pair[1] and pair[1].is_regex), -pair[1].priority if pair[1] else 0))
        entries = [(name, p.value if p and p.is_regex else re.escape(p.value if p else name)) for name, p in patterns]
        ignored = [p.value if p.is_regex else re.escape(p.value) for _, p in grammar.settings.ignore]
        tables = "TERMINALS = {\n" + "".join(f"    {name!r}: {regex!r},\n" for name, regex in entries) + "}\n"
        self.lines = head.replace("# TABLES\n", f"{tables}IGNORED = {ignored!r}\nEND = {grammar.names[0]!r}\n").split(
            "\n"
        )[:-1]
        start = self.function(grammar.start)
        for symbol in self.queue:
            self.emit(0, f"def {self.functions[symbol]}(tokens):")
            bodies = " | ".join(grammar.spell(rule.rhs) for rule in self.sets.rules_of[symbol][:20])
            self.emit(1, f"# {visible(grammar.labels[symbol])} -> {visible(bodies)}")
            self.emit(1, f"node = [{grammar.names[symbol]!r}]")
            self.choice(symbol, (), 1, self.sets.alphabet | 1 << grammar.terminal_count)
            self.lines += ["    return node", "", ""]
        self.lines += tail.replace("START", start).split("\n")
        return Descent(self.lines, self.places, self.functions)

    def emit(self, depth: int, text: str, place: Place | None = None) -> None:
        if place is not None:
            self.places[place] = len(self.lines)
        self.lines.append("    " * depth + text)

    def test(self, terminals: int) -> str:
        return f"tokens.at({', '.join(repr(self.grammar.names[t]) for t in self.grammar.in_order(terminals))})"

    def choice(self, symbol: int, place: Place, depth: int, known: int) -> None:
        """`known` holds every terminal that the next token can be. A bit above them stands for unknown text."""
        rules = self.sets.rules_of[symbol]
        default = next((rule for rule in rules if self.sets.all_nullable(rule.rhs)), None)
        tested = [rule for rule in rules if rule is not default]
        self.places.update({(*place, (rule.number, NONE)): len(self.lines) for rule in rules})
        if self.grammar.symbols[symbol].helper is Helper.STAR and tested:
            first = self.sets.first[symbol]
            self.emit(depth, f"while {self.test(first)}:")
            self.branches([rule._replace(rhs=rule.rhs[:-1]) for rule in tested], None, place, depth + 1, first)
        else:
            self.branches(tested, default, place, depth, known)

    def branches(self, tested: list[Rule], default: Rule | None, place: Place, depth: int, known: int) -> None:
        if len(tested) + bool(default) == 1:
            self.sequence(default or tested[0], place, depth, known)
            return
        wide = len(tested) > MOST_BRANCHES
        if wide:
            self.emit(depth, "while True:  # once; too many choices for elif")
            depth += 1
        for index, rule in enumerate(tested):
            first = self.sets.first_of(rule.rhs)
            decided = index == len(tested) - 1 and not default and not known & ~first and not wide
            word = "elif" if index and not wide else "if"
            self.emit(depth, "else:" if decided else f"{word} {self.test(first)}:", (*place, (rule.number, NONE)))
            self.sequence(rule, place, depth + 1, known & first)
            self.lines += ["    " * (depth + 1) + "break"] * wide
            known &= ~first
        if wide or (default.rhs if default else known):
            self.emit(depth, "if True:" if wide else "else:", (*place, (default.number, NONE)) if default else None)
            if default:
                self.sequence(default, place, depth + 1, known)
            else:
                self.emit(depth + 1, "tokens.fail()")
            self.lines += ["    " * (depth + 1) + "break"] * wide

    def sequence(self, rule: Rule, place: Place, depth: int, known: int) -> None:
        before = len(self.lines)
        for dot, symbol in enumerate(rule.rhs):
            here = (*place, (rule.number, dot))
            if self.grammar.is_terminal(symbol):
                call = "take()" if known == 1 << symbol else f"expect({self.grammar.names[symbol]!r})"
                self.emit(depth, f"node.append(tokens.{call})", here)
            elif self.grammar.symbols[symbol].helper and depth < MOST_NESTING:
                self.places[here] = len(self.lines)
                self.choice(symbol, here, depth, known)
            else:
                self.emit(depth, f"node.append({self.function(symbol)}(tokens))", here)
            known = self.sets.alphabet | 1 << self.grammar.terminal_count
        if len(self.lines) == before:
            self.emit(depth, "pass")


def frames(code: Descent, forest: Forest, node: int, most: int = 40) -> list[tuple[str, int]]:
    """The call stack while a node of the LL(1) parse is dealt with: functions and line indices, innermost first."""
    found: list[tuple[str, int]] = []
    path = [(forest.rules[node], NONE)] if forest.rules[node] != NONE else []
    for _ in range(5000):
        parent, symbol = forest.parents[node], forest.symbols[node]
        again = (
            parent != NONE and forest.symbols[parent] == symbol and forest.grammar.symbols[symbol].helper is Helper.STAR
        )
        if symbol in code.functions and not again and (place := tuple(reversed(path))) in code.places:
            found.append((code.functions[symbol], code.places[place]))
            path = []
        if parent == NONE or len(found) == most:
            break
        if not again:
            path.append((forest.rules[parent], list(forest.children(parent)).index(node)))
        node = parent
    return found
