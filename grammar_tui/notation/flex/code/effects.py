"""What flex's own functions do to a path through an action."""

from collections.abc import Callable
from typing import NamedTuple

from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.notation.flex.code.input_loops import UNREADERS, Closer
from grammar_tui.notation.flex.code.program import Program
from grammar_tui.notation.flex.code.values import Value
from grammar_tui.notation.flex.terminals import Terminal

_FATAL = frozenset({"exit", "_exit", "abort", "YY_FATAL_ERROR", "longjmp"})


class Path(NamedTuple):
    condition: int
    stack: int  # of start conditions, as `Program.pushed` numbers them
    values: frozenset[tuple[str, Value]]
    extra: int = 0  # characters taken beyond the match, or given back
    more: bool = False
    closer: Closer | None = None
    complains: bool = False
    doubt: str = ""  # what was not understood
    exit: str = ""  # break, continue, return from a function, or end of the action
    result: Value = None

    def holding(self, name: str, value: Value) -> "Path":
        others = frozenset(pair for pair in self.values if pair[0] != name)
        return self._replace(values=others | {(name, value)}) if name else self


class Effects:
    def __init__(self, program: Program, text: str | None, ahead: Callable[[int], int] | None) -> None:
        """`ahead` gives a character by its distance from the end of the match."""
        self.program, self.text, self.ahead = program, text, ahead
        self.saw_text = self.needs_text = self.reads_ahead = False

    def flex_call(self, name: str, path: Path, first: Value) -> Path | None:
        """None for any other function."""
        program = self.program
        if name in ("BEGIN", "yy_push_state"):
            if not isinstance(first, int) or not 0 <= first < len(program.conditions):
                self.needs_text = True
                return path._replace(doubt="the next start condition is not understood")
            stack = path.stack if name == "BEGIN" else program.pushed(path.condition, path.stack)
            return path._replace(condition=first, stack=stack)
        if name == "yy_pop_state":
            condition, stack = program.stacks[path.stack]
            return path._replace(condition=condition, stack=stack) if path.stack else fatal(path)
        if name == "yyless":
            self.needs_text = True
            if self.text is not None and isinstance(first, int) and 0 <= first <= len(self.text):
                return path._replace(extra=first - len(self.text))
            return path._replace(doubt="yyless is not understood")
        if name in UNREADERS:
            self.needs_text = True
            self.reads_ahead |= path.extra > 0
            if path.closer:
                return path
            if self.ahead and first == self.ahead(path.extra - 1) and -path.extra < len(self.text or ""):
                return path._replace(extra=path.extra - 1)
            return path._replace(doubt="unput is not understood")
        if name == "yymore":
            return path._replace(more=True)
        if name == "yyterminate":
            return path._replace(exit="end", result=0)
        if name in ("yy_switch_to_buffer", "yypush_buffer_state"):
            return path._replace(doubt="the turn to another input is left out")
        return fatal(path) if name in _FATAL else None


def fatal(path: Path) -> Path:
    return path._replace(exit="end", result=Terminal(UNKNOWN), complains=True)
