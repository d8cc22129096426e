"""What the menu offers and the help says, for the page and the selection."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from textual.binding import Binding

from grammar_tui.explain.facts import Command, Link
from grammar_tui.render.lines import Line, Piece, padded, wrapped
from grammar_tui.tui.keys import Declaration, by_menu, label_of
from grammar_tui.tui.pages.base import Page
from grammar_tui.tui.widgets.dialogs import CommandMenu
from grammar_tui.tui.widgets.pane import Pane

MARKS = {
    "▶": "the rule, row or item that the step or the selection is about",
    "●": "a breakpoint",
    "·": "a line of the source that became no rule",
    "[r3]": "the cell that it reads",
    "⟦ ⟧": "the handle, or the symbol that is expanded next",
    "s6/r5": "a conflict: shift to state 6, or reduce by rule 5",
    "s6*": "a conflict that precedence has settled",
    "⇒ 4": "a transition to state 4",
    "✗4": "in the top line, a method with 4 conflicts",
    "+2": "among a pane's tabs, two more for which there is no room",
}
ESSENTIALS = {
    ("step(1)", "step(-1)"): "Step forward, back",
    ("menu",): "Menu of what can be done",
    ("input",): "Type an input",
    ("edit",): "Edit the grammar",
    ("next_method",): "Next method",
    ("conflict(1)",): "Next conflict",
    ("pane(1)", "pane(2)", "pane(3)", "pane(4)", "pane(5)"): "Pane; again for its tabs",
    ("zoom",): "Zoom the pane",
    ("search",): "Find",
    ("quit",): "Quit",
}
ABOUT = {
    "Grammar": "The rules. ▶ marks the one that the step uses.",
    "Reading": "What was guessed about the file's dialect. Enter on another answer switches to it.",
    "Source": "The grammar's file, with its warnings in place. What became no rule is dim.",
    "Coverage": "Which rules the input uses.",
    "Railroad": "One rule as tracks, read from left to right. • is where the parser stands. Enter opens a name.",
    "FIRST/FOLLOW": "The terminals that can begin each nonterminal, and follow it.",
    "Predict": "The terminals on which a top-down parser picks each rule.",
    "Method": "What this method works out from the grammar.",
    "Table": "The parser's moves. In an LR table, s6 shifts and r5 reduces.",
    "States": "Each state's items. The dot shows how much of a rule has been read.",
    "Automaton": "The states and their transitions. Heavy lines are the stack; a double frame is a conflict.",
    "Conflicts": "Where the parser has more than one move, grouped by cause.",
    "Text": "The input as it was typed.",
    "Tokens": "The input as the lexer cut it.",
    "Chart": "What the parser has found for each stretch of the input.",
    "Code": "A recursive-descent parser, at the line of the step.",
    "Stepper": "The stack, the input and the next action, above all the steps.",
    "Tree": "The trees that the parser has built so far.",
    "Leftmost": "The derivation that always expands the leftmost nonterminal.",
    "Rightmost": "The derivation that always expands the rightmost nonterminal.",
    "Stack": "The parser's stack, one entry a line.",
}
MOST_HERE = 5  # keys of the page, on the first page of help
KEY_WIDTH = 11

Entry = tuple[str, Declaration]  # with the title of its group


def suited(commands: Mapping[str, Declaration], page: Page) -> list[Declaration]:
    """What the page suggests, and what only this selection allows."""
    session, at = page.session, page.selected()
    special = [one for one in commands.values() if one.applies(session, at) and not one.applies(session, None)]
    hinted = [commands[action] for action in ("why", *page.hints)]
    return [one for one in dict.fromkeys((*hinted, *special)) if one.applies(session, at)]


def menu_entries(commands: Mapping[str, Declaration], page: Page) -> list[Entry]:
    first, at = suited(commands, page), page.selected()
    rest = [one for one in commands.values() if one not in first and one.applies(page.session, at)]
    return [*(("Here", one) for one in first), *((one.menu.value, one) for one in rest if one.action != "menu")]


def narrowed(entries: Sequence[Entry], typed: str) -> list[tuple[str, str]]:
    """The rows that have every typed word, with their actions. A command's own key finds it first."""
    words = typed.lower().split()
    found = [e for e in entries if e[1].keys and e[1].label == typed.strip()]
    found += [e for e in entries if e not in found and all(w in f"{e[1].help} {e[1].short}".lower() for w in words)]
    found += [e for e in entries if e not in found and all(w in e[0].lower() for w in words)]
    above = ["", *(group for group, _ in found)]
    return [
        (f"{group * (group != before):<{CommandMenu.COLUMN}}{one.label:<{CommandMenu.COLUMN}}{one.help}", one.action)
        for before, (group, one) in zip(above, found, strict=False)
    ]


def essentials(commands: Mapping[str, Declaration]) -> list[tuple[list[str], str]]:
    return [([commands[action].label for action in actions], text) for actions, text in ESSENTIALS.items()]


def _row(label: str, text: str) -> Line:
    return [*padded([Piece(f" {label}", "dot")], KEY_WIDTH + 1), Piece(text)]


def first_help(about: str, here: Iterable[Declaration], commands: Mapping[str, Declaration], size: int) -> list[Line]:
    lines = [*wrapped([Piece(about)], size), [], [Piece("Here", "heading")], _row("↑ ↓ ← →", "Move")]
    for one in [one for one in here if one.keys][:MOST_HERE]:
        lines += wrapped(_row(one.label, one.help), size, KEY_WIDTH + 1)
    lines += [[], [Piece("Everywhere", "heading")]]
    cells = [
        [*padded([Piece(f" {' '.join(keys) if len(keys) < 3 else f'{keys[0]}-{keys[-1]}'}", "dot")], 6), Piece(text)]
        for keys, text in essentials(commands)
    ]
    pairs = [[*padded(left, 33), *right] for left, right in zip(cells[::2], cells[1::2], strict=True)]
    lines += pairs if size >= 63 else cells
    lines += wrapped([Piece(" In the menu: automaton, railroad, practice, homework", "dim")], size, 1)
    return [*lines, [Piece("› Press enter for all the keys and marks", "link", Link(Command("all_keys")))]]


def full_help(commands: Iterable[Declaration], size: int) -> Iterator[Line]:
    groups = {title: [(key.label, key.help) for key in keys] for title, keys in by_menu(commands).items()}
    moves = [b for b in Pane.BINDINGS if isinstance(b, Binding)]
    groups["Inside a pane"] = [(" ".join(map(label_of, b.key.split(","))), b.description.capitalize()) for b in moves]
    groups["Marks"] = list(MARKS.items())
    for title, rows in groups.items():
        yield [Piece(title, "heading")]
        for label, text in rows:
            yield from wrapped(_row(label, text), size, KEY_WIDTH + 1)
        yield []
    mouse = "A click selects, a double click asks why, and a right click opens the menu."
    yield from wrapped([Piece(f"{mouse} Tabs, methods and keys can be clicked, and borders dragged.")], size)
