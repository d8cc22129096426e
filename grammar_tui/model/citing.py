"""A rule or an item in its author's words, unless the expansion is asked for."""

from collections.abc import Hashable, Iterable, Iterator
from functools import lru_cache

from grammar_tui.model.grammar import Grammar, Rule
from grammar_tui.model.placing import Alternative, Place, Placing, Word
from grammar_tui.model.written import DISPLAY

DOT = "•"
NO_INDEX = -1  # of a word that the author did not write


@lru_cache(8)
def placing_of(grammar: Grammar) -> Placing:
    return Placing(grammar)


def shown_placing(grammar: Grammar) -> Placing | None:
    """None while rules are shown as the parser has them."""
    return placing_of(grammar) if grammar.settings.written and not DISPLAY.expanded else None


def places_of(grammar: Grammar, rule: int) -> list[Place]:
    placing = shown_placing(grammar)
    return placing.places(rule) if placing else []


def dotted(alternative: Alternative, extent: range, gaps: set[int]) -> Iterator[tuple[int, Word]]:
    """The words with their indexes, and a dot in each gap. A dot between x and * brings brackets."""
    opens = [alternative.bare[gap] for gap in gaps if gap in alternative.bare and gap in extent]
    for index in extent:
        word = alternative.words[index]
        spaced = word.spaced
        if index in gaps:
            closes = index in alternative.bare or (not word.spaced and _closes(alternative, index))
            yield NO_INDEX, Word(DOT, None, spaced or closes)
            if index in alternative.bare:
                yield NO_INDEX, Word(")", None, False)
            spaced = not closes
        for _ in range(opens.count(index)):
            yield NO_INDEX, Word("(", None, spaced)
            spaced = False
        yield index, word._replace(spaced=spaced)
    if extent.stop in gaps:
        yield NO_INDEX, Word(DOT)


def _closes(alternative: Alternative, index: int) -> bool:
    return any(part.close and extent.stop == index + 1 for part, extent in alternative.extent.items())


def cited_words(places: list[Place], dot: int | None) -> list[tuple[int, Word]]:
    """A helper's rule always has a dot, which says what part is meant. A shared one shows just its bracket."""
    place = places[0]
    if dot is None and place.bracket:
        dot = len(place.path)
    gaps = set() if dot is None else {place.gap(dot)}
    if len(places) > 1:
        return [(NO_INDEX, Word("…")), *_begun(dotted(place.alternative, place.extent, gaps)), (NO_INDEX, Word("…"))]
    return list(dotted(place.alternative, range(len(place.alternative.words)), gaps))


def _begun(words: Iterator[tuple[int, Word]]) -> list[tuple[int, Word]]:
    (index, first), *rest = words
    return [(index, first._replace(spaced=True)), *rest]


def head_of(rule: Rule, places: list[Place]) -> int | None:
    """The symbol before the arrow. A shared helper has none."""
    if len(places) > 1:
        return None
    return places[0].alternative.rules[0].lhs if places and places[0].bracket else rule.lhs


def _text(words: list[tuple[int, Word]]) -> str:
    return "".join(" " * word.spaced + word.text for _, word in words).lstrip()


def cite(grammar: Grammar, rule: Rule, dot: int | None = None) -> str:
    places = places_of(grammar, rule.number)
    if not places:
        return grammar.show(rule, dot)
    head, text = head_of(rule, places), _text(cited_words(places, dot))
    return text if head is None else f"{grammar.labels[head]} → {text}"


def distinct(grammar: Grammar, rules: Iterable[Rule]) -> list[Rule]:
    """The first rule of each written alternative. A helper's stands for every alternative that has the helper."""
    found: dict[Hashable, Rule] = {}
    for rule in rules:
        owners = [place.alternative.rules[0] for place in places_of(grammar, rule.number)]
        found.update((owner.number, owner) for owner in owners or [rule])
    return list(found.values())


def place_key(grammar: Grammar, rule: Rule, dot: int) -> Hashable:
    """The same for items at one place of one alternative. A finished item has its own, as it has its own lookaheads."""
    places = places_of(grammar, rule.number) if dot < len(rule.rhs) else []
    if not places:
        return rule.number, dot
    return head_of(rule, places) or rule.lhs, places[0].alternative, places[0].gap(dot)


def whole_text(grammar: Grammar, rule: Rule) -> str:
    """What a rule and the other expansions of its alternative are known by, whichever way they are shown."""
    alternative = placing_of(grammar).alternative_of.get(rule.number) if grammar.settings.written else None
    if alternative is None or len(alternative.rules) == 1:
        return grammar.show(rule)
    return f"{grammar.labels[rule.lhs]} → {_text(list(enumerate(alternative.words)))}"


def rule_key(grammar: Grammar, rule: Rule) -> str:
    """What a breakpoint on the rule, as it is now shown, is known by."""
    return grammar.show(rule) if DISPLAY.expanded else whole_text(grammar, rule)
