"""Rules of a flex file that can never match, such as a keyword below the rule for names."""

from collections.abc import Iterator

from grammar_tui.lexing.automaton import DEAD
from grammar_tui.model.diagnostics import Diagnostic, warning
from grammar_tui.model.words import shorten, visible
from grammar_tui.notation.flex.matching import STOP
from grammar_tui.notation.flex.scanner import Scanner


def shadowed_rules(scanner: Scanner) -> Iterator[Diagnostic]:
    """A rule matches if it is the first to accept in some state of the automaton. Each warning stands at its token."""
    file, patterns, grammar = scanner.file, scanner.patterns, scanner.grammar
    if "REJECT" in file.source.text:
        return
    texts = {patterns.start(number, new_line): "" for number in file.conditions.values() for new_line in (True, False)}
    queue, winners, lost = list(texts), set(), dict[int, tuple[int, str]]()
    for state in queue:
        first, *others = patterns.automaton.accepts[state] or (None,)
        winners.add(first)
        for rule in others if first is not None and texts[state] else ():
            lost.setdefault(rule, (first or 0, texts[state]))
        for character, target in patterns.automaton.transitions(state):
            if target != DEAD and target not in texts:
                texts[target] = texts[state] + character
                queue.append(target)
    for rule, (winner, text) in sorted(lost.items()):
        if rule in winners or rule == patterns.default:
            continue
        kinds = [outcome.kind for outcome in scanner.outcomes(rule, 0, text + STOP, 0, len(text))]
        rivals = [outcome.kind for outcome in scanner.outcomes(winner, 0, text + STOP, 0, len(text))]
        if kinds and kinds[0] > 0 and kinds[0] not in rivals:
            symbol, shown = (
                grammar.symbols[kinds[0]],
                visible(shorten(text.encode("latin-1").decode(errors="replace"), 30)),
            )
            message = (
                f"the rule for {symbol.label} at {scanner.place(rule)} is never used: {scanner.place(winner)} takes "
                f"its texts, such as “{shown}”. Move it above that rule"
            )
            yield warning("shadowed", message, symbol.span, symbol.name)
