"""Every key of the debugger. The bindings, the footer, the help and the palette are drawn from here."""

from collections.abc import Iterator
from typing import NamedTuple

from textual.binding import Binding
from textual.keys import key_to_character

from grammar_tui.render.lines import Line, Piece, padded, wrapped
from grammar_tui.tui.widgets.pane import Pane


class Key(NamedTuple):
    keys: str
    action: str
    short: str
    help: str

    @property
    def label(self) -> str:
        return label_of(self.keys.split(",")[0])


def label_of(key: str) -> str:
    arrows = {
        "up": "↑",
        "down": "↓",
        "left": "←",
        "right": "→",
        "escape": "esc",
        "slash": "/",
        "plus": "+",
        "minus": "-",
        "colon": ":",
    }
    character = key_to_character(key)
    return arrows.get(key) or (character if character and character.strip() and character.isprintable() else key)


GROUPS = {
    "Stepping": [
        Key("n", "step(1)", "next", "Next step"),
        Key("p", "step(-1)", "back", "Previous step"),
        Key("g", "first_step", "first", "First step"),
        Key("G", "last_step", "last", "Last step"),
        Key("a", "autoplay", "play", "Play or pause"),
        Key("plus,equals_sign", "pace(0.5)", "faster", "Play faster"),
        Key("minus", "pace(2)", "slower", "Play slower"),
        Key("t", "step_over", "token", "Step over to the next token"),
        Key("o", "step_out", "out", "Step out of the current rule"),
        Key("colon", "go_to_step", "go to", "Go to a step by its number"),
        Key("b", "breakpoint", "breakpoint", "Set or clear a breakpoint on the selection"),
        Key("B", "breakpoints", "breakpoints", "List the breakpoints"),
        Key("c", "continue(True)", "continue", "Continue to the next breakpoint"),
        Key("C", "continue(False)", "continue back", "Continue backwards"),
        Key("v", "versus", "side by side", "Two methods, or both actions of a conflict, side by side"),
    ],
    "Input": [
        Key("i", "input", "input", "Type an input"),
        Key("I", "build_input", "build", "Grow the input by picking valid tokens"),
        Key("less_than_sign", "input_file", "file", "Take the input from a file"),
        Key("r", "pick_recovery", "recovery", "Choose how to recover from errors"),
    ],
    "Conflicts": [
        Key("x", "conflict(1)", "conflict", "Next conflict"),
        Key("X", "conflict(-1)", "previous conflict", "Previous conflict"),
        Key("right_curly_bracket", "problem(1)", "next problem", "Next problem: a group of conflicts with one cause"),
        Key("left_curly_bracket", "problem(-1)", "previous problem", "Previous problem"),
        Key("s", "step_example", "step it", "Step the conflict's example"),
        Key("A", "other_action", "other action", "Take the other action at the conflict"),
        Key("F", "fixes", "fixes", "Fixes for the conflict"),
        Key("W", "search_longer", "search longer", "Search longer for an ambiguity"),
    ],
    "Changing": [
        Key("e", "edit", "edit", "Edit the grammar here"),
        Key("E", "external_editor", "editor", "Edit it in $EDITOR"),
        Key("R", "transform", "transform", "Rewrite the grammar, step by step"),
        Key("P", "language", "language", "Probe the language: sentences, ambiguity, comparison, test suite"),
        Key("Y", "descent", "parser", "Generate a recursive-descent parser, and step its code"),
        Key("y", "export", "export", "Export this pane to a file or the clipboard"),
        Key("u", "undo(False)", "undo", "Undo"),
        Key("U", "undo(True)", "redo", "Redo"),
        Key("w", "write", "write", "Write the file"),
        Key("N", "new", "new", "Type or paste a new grammar"),
    ],
    "Asking": [
        Key("enter", "why", "why?", "Why is this here? On a link, follow it"),
        Key("m", "next_method", "method", "Next method, keeping the input"),
        Key("M", "pick_method", "methods", "Choose from all methods, such as Earley, CYK and precedence"),
        Key("K", "classify", "classes", "Every class of grammars, with its verdict"),
        Key("T", "lessons", "how", "How the sets and tables come about, step by step"),
        Key("number_sign", "pick_k", "k", "Choose k for LL(k) and LR(k)"),
        Key("full_stop", "tree(1)", "next tree", "Next tree of an ambiguous input"),
        Key("comma", "tree(-1)", "previous tree", "Previous tree"),
        Key("S", "pick_start", "start", "Choose the start symbol"),
    ],
    "Finding": [
        Key("slash", "search", "find", "Find a symbol, rule or state"),
        Key("d", "definition", "definition", "Go to the symbol's definition"),
        Key("D", "uses", "uses", "List the symbol's uses"),
        Key("backspace", "jump_back", "return", "Go back to where you jumped from"),
    ],
    "Panes": [
        Key("1", "pane(1)", "grammar", "Grammar pane; again for its next tab"),
        Key("2", "pane(2)", "sets", "FIRST/FOLLOW pane"),
        Key("3", "pane(3)", "table", "Table, states and conflicts"),
        Key("4", "pane(4)", "stepper", "Stepper"),
        Key("5", "pane(5)", "tree", "Tree and derivations"),
        Key("right_square_bracket", "turn(1)", "tab", "Next tab of this pane"),
        Key("left_square_bracket", "turn(-1)", "tab", "Previous tab of this pane"),
        Key("z", "zoom", "zoom", "Zoom this pane, or back"),
        Key("f", "fit_columns", "fit", "Hide or show the table's empty columns"),
        Key("space", "fold", "fold", "Fold or unfold a node of the tree"),
    ],
    "Program": [
        Key("O", "pick_sample", "samples", "Open a sample grammar"),
        Key("escape", "cancel", "stop", "Stop the work in progress"),
        Key("ctrl+p", "command_palette", "palette", "Command palette and themes"),
        Key("question_mark", "help", "help", "Help"),
        Key("q", "quit", "quit", "Quit"),
    ],
}
KEYS = {key.action: key for group in GROUPS.values() for key in group}
FOOTER = ("step(1)", "step(-1)", "why", "conflict(1)", "next_method", "input")
URGENT = ("step_example", "fixes", "problem(1)", "other_action", "versus", "pick_recovery", "continue(True)")

MARKS = {
    "▶": "the rule, row or item that the step or the selection is about",
    "●": "a breakpoint",
    "[r3]": "the cell that it reads",
    "⟦ ⟧": "the handle, or the symbol that is expanded next",
    "s6/r5": "a conflict: shift to state 6, or reduce by rule 5",
    "s6*": "a conflict that precedence has settled",
    "⇒ 4": "a transition to state 4",
    "✗4": "in the top line, a method with 4 conflicts",
}


def bindings() -> list[Binding]:
    return [Binding(key.keys, key.action, key.help) for key in KEYS.values()]


def help_lines(size: int) -> Iterator[Line]:
    groups = {title: [(key.label, key.help) for key in keys] for title, keys in GROUPS.items()}
    moves = [b for b in Pane.BINDINGS if isinstance(b, Binding)]
    groups["Inside a pane"] = [(" ".join(map(label_of, b.key.split(","))), b.description.capitalize()) for b in moves]
    groups["Marks"] = list(MARKS.items())
    for title, rows in groups.items():
        yield [Piece(title, "heading")]
        for label, text in rows:
            yield from wrapped([*padded([Piece(f" {label}", "dot")], 12), Piece(text)], size, 12)
        yield []
    yield from wrapped(
        [Piece("A click selects, and a double click asks why. Tabs, methods and keys can be clicked.")], size
    )
