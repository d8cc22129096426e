"""Our table in the shape of the oracles', and the fixes of a file."""

import grammar_tui


def rows_of(table, reduction):
    """What the parser does in each cell: a state, "err", or the word for a rule."""
    grammar, rows = table.grammar, []
    for state in range(table.size):
        row = {grammar.names[symbol]: target for symbol, target in table.gotos(state).items()}
        for terminal in range(grammar.terminal_count):
            for action in table.actions(state, terminal)[:1]:
                cell = action.target if action.kind == "shift" else "err"
                reduces = action.kind in ("reduce", "accept")
                row[grammar.names[terminal]] = reduction(grammar.rules[action.target]) if reduces else cell
        rows.append(row)
    return rows


def fixes_of(text, notation):
    found = grammar_tui.loads(text, notation=notation).conflicts("lalr", fixes=True)["conflicts"]
    return list({fix["grammar"]: fix for conflict in found for fix in conflict["fixes"]}.values())
