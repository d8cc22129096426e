"""Warnings for a lexer that tries its rules in order: a rule that is never reached, and a keyword that splits names."""

from collections.abc import Iterator

from grammar_tui.explain.failures.advice import place_of, quoted
from grammar_tui.lexing.automaton import DEAD, Automaton
from grammar_tui.lexing.lexer import IGNORED, Lexer, LexPattern, Offer
from grammar_tui.lexing.tokens import Tokens
from grammar_tui.lexing.watchdog import watchdog
from grammar_tui.model.diagnostics import Diagnostic, warning
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source

MOST_RULES = 1000
MOST_VISITS = 3000  # for one rule


def order_warnings(lexer: Lexer) -> Iterator[Diagnostic]:
    """The automaton finds a text, and the lexer with its actions confirms what becomes of it."""
    patterns, grammar = lexer.in_order(), lexer.grammar
    if not 0 < len(patterns) <= MOST_RULES:
        return
    automaton, has_split = Automaton(pattern.tree for pattern in patterns), False
    for number, pattern in enumerate(patterns):
        report("lexer rules", number)
        if pattern.kind <= 0 or not grammar.uses[pattern.kind]:
            continue
        text = _shortest(automaton, number)
        offers = _offers(lexer, text)
        own = next((offer for offer in offers if offer.rule == pattern.rule and offer.kind == pattern.kind), None)
        if not own and offers and offers[0].kind == IGNORED:  # PLY tries no rule at an ignored character
            own = Offer(len(text), pattern.kind, pattern.rule)
        if not own:
            continue
        if offers[0].kind != own.kind and _is_unreached(automaton, patterns, number, lexer.longest):
            said = f"the rule for {_named(lexer, own)} is never used: {_named(lexer, offers[0])} comes first"
            said += f", and takes {quoted(text[: offers[0].end])}"
            said += f" of {quoted(text)}" * (offers[0].end < len(text))
            # Otherwise another order might only hide the other rule.
            is_narrower = pattern.is_keyword or offers[0].end < len(text) or offers[0].kind == IGNORED
            remedy = (is_narrower and lexer.remedy(own, offers[0], text)) or "Make the patterns differ"
            yield _at(lexer, own, "shadowed", f"{said}. {remedy}")
        elif _spells(pattern, text) and not (has_split or lexer.longest):
            word = text + text[-1]
            offers = _offers(lexer, word)
            name = next((o for o in offers if o.end == len(word) and 0 < o.kind != own.kind), None)
            if name and offers[0] == own:
                has_split = True  # the other keywords would say the same
                said = f"{_named(lexer, own)} takes the {quoted(text)} of a longer {_named(lexer, name)}"
                yield _at(lexer, own, "collision", rf"{said}, such as {quoted(word)}. End its pattern with \b")


def _spells(pattern: LexPattern, text: str) -> bool:
    return pattern.is_keyword and len(text) > 1 and text.isalpha() and text.lower() in pattern.rule.pattern.lower()


def _offers(lexer: Lexer, text: str) -> list[Offer]:
    """The winner first."""
    with watchdog(Tokens(Source("<example>", text))) as watch:
        offers = lexer.offers(text, 0, watch) if text else []
    return sorted(offers, key=lambda offer: -offer.end * lexer.longest)


def _named(lexer: Lexer, offer: Offer) -> str:
    name = lexer.grammar.labels[offer.kind] if offer.kind > 0 else "skipping" if offer.kind == IGNORED else "a rule"
    return f"{name} ({place_of(lexer.grammar, offer.rule)})"


def _at(lexer: Lexer, offer: Offer, code: str, message: str) -> Diagnostic:
    symbol, source = lexer.grammar.symbols[offer.kind], offer.rule.source
    here = source and source.name == lexer.grammar.source.name
    return warning(code, message, offer.rule.span if here else symbol.span, symbol.name)


def _shortest(automaton: Automaton, rule: int) -> str:
    texts = {automaton.start_of([rule]): ""}
    for state in (queue := list(texts)):
        if texts[state] and automaton.accepts[state]:
            return texts[state]
        for character, target in automaton.transitions(state) if len(queue) < MOST_VISITS else ():
            if target not in texts:
                texts[target] = texts[state] + character
                queue.append(target)
    return ""


def _is_unreached(automaton: Automaton, patterns: list[LexPattern], rule: int, longest: bool) -> bool:
    """Whether an earlier rule matches each of its texts, or a beginning of it where the first match wins."""
    earlier = [number for number in range(rule) if patterns[number].exact]
    queue = [(automaton.start_of([*earlier, rule]), automaton.start_of([rule]))]
    seen = set(queue)
    for state, alone in queue:
        if len(seen) > MOST_VISITS:
            return False
        for character, target in automaton.transitions(state):
            place, accepting = (target, automaton.step(alone, character)), automaton.accepts[target]
            if [*accepting] == [rule]:
                return False
            if place[1] != DEAD and place not in seen and (longest or not accepting):
                seen.add(place)
                queue.append(place)
    return True
