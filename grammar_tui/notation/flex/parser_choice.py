"""Where an action may do several things, the parser chooses: the token that it can use."""

import re
from collections import deque
from collections.abc import Callable
from copy import copy
from typing import NamedTuple

from grammar_tui.lexing.lexer import IGNORED, Context
from grammar_tui.lexing.tokens import Tokens
from grammar_tui.model.progress import report
from grammar_tui.notation.flex.code.actions import Outcome

_LAYOUT = re.compile(r"\s*(?:\Z|/[*/]|#.|--.)")  # blanks and comments
HINDSIGHT = 8  # tokens within which a choice is taken back if the parser stops


class _Choice(NamedTuple):
    position: int
    before: Context
    others: list[int]
    text: str


class ParserChoice:
    """In `size_t n;` a name and a type can both begin. The name is tried, and becomes a type when `n` fails."""

    def __init__(self, context: Callable[[], Context], tokens: Tokens) -> None:
        self._make, self._tokens = context, tokens
        self._context: Context | None = None  # it needs the LALR table, so it is made late
        self._fed = 0
        self._recent: deque[_Choice] = deque(maxlen=HINDSIGHT)
        self._learnt: dict[str, int] = {}

    def choose(self, outcomes: tuple[Outcome, ...], text: str) -> Outcome:
        if all(outcome.kind == outcomes[0].kind for outcome in outcomes):
            return outcomes[0]
        context = self._caught_up()
        usable = [outcome for outcome in outcomes if _takes(context, outcome.kind) and not outcome.complains]
        if not usable or not context.alive:
            # To skip a word because it does not fit would hide the text's error.
            layout = bool(_LAYOUT.match(text))
            return next((o for o in outcomes if (o.kind == IGNORED) == layout and not o.complains), outcomes[0])
        chosen = next((outcome for outcome in usable if outcome.kind == self._learnt.get(text)), usable[0])
        if others := [o.kind for o in usable if o.kind > 0 and o is not chosen and o[1:] == chosen[1:]]:
            self._recent.append(_Choice(self._fed, copy(context), others, text))
        return chosen

    def finish(self) -> None:
        if self._recent:
            self._caught_up()

    def _caught_up(self) -> Context:
        context, kinds = self._context or self._make(), self._tokens.kinds
        for position in range(self._fed, len(kinds)):
            if not position & 4095:
                report("tokens", position)
            if self._recent and not _takes(context, kinds[position]):
                context = self._mended(position) or context
                self._recent.clear()
            context.feed(kinds[position])
        self._context, self._fed = context, len(kinds)
        return context

    def _mended(self, stop: int) -> Context | None:
        """The parser before this token, after another choice that lets it go on."""
        kinds = self._tokens.kinds
        for position, before, others, text in reversed(self._recent):
            for other in others if stop - position <= HINDSIGHT else ():
                context = copy(before)
                for kind, following in zip([other, *kinds[position + 1 : stop]], kinds[position + 1 :], strict=False):
                    context.feed(kind)
                    if not _takes(context, following):
                        break
                else:
                    kinds[position] = self._learnt[text] = other
                    return context
        return None


def _takes(context: Context, kind: int) -> bool:
    return kind >= 0 and bool(context.allowed >> kind & 1)
