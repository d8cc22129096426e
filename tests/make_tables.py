"""Has Lark build the tables of our own grammars:  python -m tests.make_tables"""

import json

from lark import Lark
from lark.parsers.lalr_analysis import Shift

from tests.harness.support import ROOT

GRAMMARS = sorted((ROOT / "grammar_tui").rglob("*.lark"))


def tables_of(path):
    """States are numbered breadth first, since Lark's own numbers differ from run to run."""
    parser = Lark(path.read_text("utf-8"), parser="lalr", lexer="basic")
    table = parser.parser.parser.parser.parse_table
    order, rows = [table.start_states["start"]], []
    for state in order:
        rows.append({})
        for symbol, (action, target) in sorted(table.states[state].items()):
            order += [target] * (action is Shift and target not in order)
            rows[-1][symbol] = order.index(target) if action is Shift else ~parser.rules.index(target)
    rules = [
        [r.origin.name, [s.name for s in r.expansion], r.alias or r.origin.name, r.options.expand1 and not r.alias]
        for r in parser.rules
    ]
    lines = (",\n".join(map(json.dumps, part)) for part in (rules, rows))
    return '{{"rules": [\n{}\n], "rows": [\n{}\n]}}\n'.format(*lines)


if __name__ == "__main__":
    for grammar in GRAMMARS:
        grammar.with_suffix(".json").write_text(tables_of(grammar), "utf-8")
