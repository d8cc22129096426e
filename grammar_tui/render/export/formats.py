"""Tables as Markdown, CSV, LaTeX and HTML; graphs and trees as DOT and LaTeX `forest`. Symbols stay text in each."""

import csv
import html
import io
import re

from grammar_tui.explain.steps import brief
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.forest import NONE, Forest
from grammar_tui.model.progress import report
from grammar_tui.parsing.trace import Trace
from grammar_tui.properties.sets import Sets
from grammar_tui.render.grammar import first_line, follow_line
from grammar_tui.render.grid import Grid
from grammar_tui.render.lines import plain
from grammar_tui.render.trace import remaining_line, stack_line
from grammar_tui.tables.lr.table import LRTable

TABLE_FORMATS = ("markdown", "csv", "latex", "html")
WHOLE_AUTOMATON = 150  # states; of a larger one, only a neighbourhood is drawn
MOST_NEIGHBOURS = 40
MOST_ITEMS = 20
MAX_CELLS = 20_000_000
CELL_WIDTH = 400

Rows = list[list[str]]

_MATH = {
    "ε": "varepsilon",
    "→": "rightarrow",
    "•": "bullet",
    "∅": "emptyset",
    "⋖": "lessdot",
    "⋗": "gtrdot",
    "≐": "doteq",
}
_MATH |= {"…": "ldots", "×": "times", "λ": "lambda", "⟦": "langle", "⟧": "rangle"}
_LATEX = {sign: f"$\\{name}$" for sign, name in _MATH.items()} | {sign: f"\\{sign}" for sign in "#$%&_{}"}
_LATEX |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
_LATEX |= {"<": r"\textless{}", ">": r"\textgreater{}", '"': r'\texttt{"}', "–": "--"} | {
    sign: f"{{{sign}}}" for sign in "[]-*`'"
}


def set_rows(sets: Sets) -> Rows:
    labels = sets.grammar.labels
    rows = [[labels[n], plain(first_line(sets, n)), plain(follow_line(sets, n))] for n in sets.grammar.nonterminals]
    return [["nonterminal", "FIRST", "FOLLOW"], *rows]


def grid_rows(grid: Grid) -> Rows:
    if len(grid.rows) * len(grid.columns) > MAX_CELLS:
        raise LimitError(f"the table passes the limit of {MAX_CELLS:,} exported cells")
    rows = [[grid.corner, *(grid.column_label(column).text for column in grid.columns)]]
    for row in grid.rows:
        report("rows", len(rows))
        filled = grid.filled(row)
        rows.append(
            [grid.row_label(row).text, *(grid.cell(row, c).text if filled >> c & 1 else "" for c in grid.columns)]
        )
    return rows


def trace_rows(trace: Trace) -> Rows:
    rows = [["step", "stack", "input", "action"]]
    for step in range(len(trace)):
        report("rows", step)
        stack, unread = stack_line(trace, step, CELL_WIDTH, False), remaining_line(trace, step, CELL_WIDTH)
        rows.append([str(step + 1), plain(stack), plain(unread), brief(trace, step)])
    return rows


def _latex(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)


def tabulated(rows: Rows, form: str) -> str:
    if form == "csv":
        out = io.StringIO()
        # A spreadsheet takes a cell that begins so for a formula.
        csv.writer(out, lineterminator="\n").writerows(
            [[f"'{cell}" if cell.lstrip().startswith(tuple("=+-@")) else cell for cell in row] for row in rows]
        )
        return out.getvalue()
    if form == "markdown":
        cells = [[re.sub(r"[\\`*_\[\]<>|&~$]", r"\\\g<0>", cell) for cell in row] for row in rows]
        return "".join(f"| {' | '.join(row)} |\n" for row in [cells[0], ["---"] * len(cells[0]), *cells[1:]])
    if form == "html":
        lines = [
            "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row)
            for n, row in enumerate(rows)
            for tag in ["td" if n else "th"]
        ]
        return '<meta charset="utf-8">\n<table>\n' + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>\n"
    head, *body = (" & ".join(map(_latex, row)) + " \\\\\n" for row in rows)
    opening = f"% needs \\usepackage{{amssymb}}\n\\begin{{tabular}}{{{'l' * len(rows[0])}}}\n"
    return "".join([opening, head, "\\hline\n", *body, "\\end{tabular}\n"])


def _dot(text: str) -> str:
    return text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")


def automaton_dot(table: LRTable, centre: int | None = None) -> str:
    automaton, labels = table.automaton, table.grammar.labels
    states: list[int] = list(range(table.size))
    if centre is not None or table.size > WHOLE_AUTOMATON:
        centre = centre or 0
        if centre >= table.size:
            raise LimitError(f"there is no state {centre}; the last is {table.size - 1}")
        near = [
            *automaton.predecessors[centre][: MOST_NEIGHBOURS // 4],
            *sorted(automaton.transitions(centre).values()),
        ]
        states = [state for state in dict.fromkeys([centre, *near]) if state < table.size][:MOST_NEIGHBOURS]
    lines = ["digraph automaton {", "  rankdir=LR; node [shape=box];"]
    for state in states:
        items = automaton.item_set(state)
        masks = automaton.item_lookaheads(state, items[:MOST_ITEMS]) if automaton.lookaheads else [0] * MOST_ITEMS
        ahead = [
            f" , {table.grammar.spell(table.grammar.in_order(m))}" if 0 < m.bit_count() < 12 else "" for m in masks
        ]
        rows = [
            str(state),
            *(automaton.items.show(i) + a for i, a in zip(items, ahead, strict=False)),
            *["…"] * (len(items) > MOST_ITEMS),
        ]
        text = "".join(_dot(row) + "\\l" for row in rows)
        lines.append(f'  {state} [label="{text}"{", color=red, peripheries=2" * (state in table.clashes)}];')
        moves = sorted(automaton.transitions(state).items())
        lines += [
            f'  {state} -> {target} [label="{_dot(labels[symbol])}"];' for symbol, target in moves if target in states
        ]
    return "\n".join([*lines, "}", ""])


def tree_dot(forest: Forest) -> str:
    lines = ["digraph tree {", "  ordering=out; node [shape=plaintext]; edge [arrowhead=none];"]
    for node, symbol in enumerate(forest.symbols):
        lines.append(f'  {node} [label="{_dot(forest.grammar.labels[symbol])}"];')
        if forest.parents[node] != NONE:
            lines.append(f"  {forest.parents[node]} -> {node};")
        if forest.is_empty(node):
            lines.append(f'  e{node} [label="ε"]; {node} -> e{node};')
    return "\n".join([*lines, "}", ""])


def tree_forest(forest: Forest) -> str:
    parts = []
    for node, symbol in enumerate(forest.symbols):
        after = forest.depths[node + 1] if node + 1 < len(forest) else 0
        empty = f" [{_latex('ε')}]" if forest.is_empty(node) else ""
        label = f"[{{{_latex(forest.grammar.labels[symbol])}}}{empty}"
        parts.append("  " * min(forest.depths[node], 30) + label + "]" * (forest.depths[node] - after + 1) + "\n")
    body = "".join(parts) if len(forest) and forest.sizes[0] == len(forest) else f"[,phantom\n{''.join(parts)}]\n"
    return f"% needs \\usepackage{{forest}}\n\\begin{{forest}}\n{body}\\end{{forest}}\n"
