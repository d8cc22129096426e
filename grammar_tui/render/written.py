"""The rules of a grammar, with a line for each alternative that its author wrote."""

from collections.abc import Iterable, Iterator

from grammar_tui.explain.facts import RuleFact
from grammar_tui.model.citing import dotted, places_of, shown_placing
from grammar_tui.model.grammar import Grammar, Helper, Rule
from grammar_tui.model.words import visible
from grammar_tui.render.grammar import RuleList
from grammar_tui.render.lines import Line, Piece, padded, symbol_piece, width_of, word_pieces

MOST_ALIGNED = 12


class WrittenList:
    """An entry is known by its first rule, whose number it has; 7+ stands for rule 7 and more.

    Rules that the file does not spell out have entries of their own. So has every rule of plain BNF and yacc.
    """

    def __init__(self, grammar: Grammar) -> None:
        self.grammar, self.plain = grammar, RuleList(grammar)
        placing = self.placing = shown_placing(grammar)
        self.rules: range | list[int] = range(len(grammar.rules))
        self.digits, self.name_width = self.plain.digits, self.plain.name_width
        self._hosted: dict[int, list[int]] = {}
        if placing:
            self.rules = [number for number in self.rules if self.firsts(number) == [number]]
            self._entries = {number: entry for entry, number in enumerate(self.rules)}
            self._marks = any(len(alternative.rules) > 1 for alternative in placing.alternative_of.values())
            self.digits = len(str(self.rules[-1])) + self._marks
            widest = max(width_of(self._head(grammar.rules[number]).text) for number in self.rules)
            self.name_width = widest if widest <= MOST_ALIGNED else 0

    def firsts(self, rule: int) -> list[int]:
        """The first rules of the alternatives in which the rule is written."""
        if not self.placing:
            return [rule]
        if own := self.placing.alternative_of.get(rule):
            return [own.rules[0].number]
        placed = [place.alternative.rules[0].number for place in self.placing.places(rule)]
        return placed or self._hosts(self.grammar.rules[rule].lhs) or [rule]

    def _hosts(self, symbol: int) -> list[int]:
        """The entries in which a string, a range or a count stands, whose own rules nobody wrote."""
        grammar = self.grammar
        helper = grammar.symbols[symbol].helper
        if symbol not in self._hosted and helper and (grammar.conventions.characters or helper is Helper.SET):
            queue, found = [symbol], dict[int, None]()
            seen = {symbol}
            for rule in (rule for inner in queue for rule, _ in grammar.uses[inner] if rule.lhs not in seen):
                if grammar.symbols[rule.lhs].helper:
                    seen.add(rule.lhs)
                    queue.append(rule.lhs)
                else:
                    found.update(dict.fromkeys(self.firsts(rule.number)))
            self._hosted[symbol] = list(found)
        return self._hosted.get(symbol, [])

    def entries_of(self, rule: int) -> list[int]:
        return [self._entries[first] for first in self.firsts(rule)] if self.placing else [rule]

    def _head(self, rule: Rule) -> Piece:
        own = self.placing.alternative_of.get(rule.number) if self.placing else None
        piece = symbol_piece(self.grammar, rule.lhs, True)
        return piece._replace(text=visible(own.head)) if own and own.head else piece

    def line(self, entry: int, lit: Iterable[tuple[int, int | None]] = ()) -> Line:
        """`lit` has rules, whose words are marked, and items, whose dots are put in."""
        if not self.placing:
            return self.plain.line(entry)
        grammar, rule = self.grammar, self.grammar.rules[self.rules[entry]]
        own = self.placing.alternative_of.get(rule.number)
        number = f"{rule.number}{'+' if own and len(own.rules) > 1 else ' ' * self._marks}"
        line = [Piece(f"{number:>{self.digits}}", "dim", RuleFact(rule.number)), Piece(" ")]
        if entry and grammar.rules[self.rules[entry - 1]].lhs == rule.lhs:
            line.append(Piece(" " * (self.name_width or 1) + f" {grammar.conventions.bar} ", "dim"))
        else:
            line += [*padded([self._head(rule)], self.name_width), Piece(" → ", "dim")]
        if own is None:
            return line + self.plain.right_side(rule)
        gaps, marked = set[int](), set[int]()
        for number_lit, dot in lit:
            for place in (place for place in places_of(grammar, number_lit) if place.alternative is own):
                if dot is not None:
                    gaps.add(place.gap(dot))
                elif place.bracket or len(own.rules) > 1:
                    marked |= place.taken()
        words = dotted(own, range(len(own.words)), gaps)
        line += word_pieces(grammar, words, dict.fromkeys(marked, "marked"), selectable=True)
        line += [Piece(f"  {own.remark}", "dim")] * bool(own.remark)
        return [*line, Piece(f"  %prec {rule.prec.label}", "dim")] if rule.prec else line


def written_lines(grammar: Grammar) -> Iterator[Line]:
    """Without the added start rule."""
    listing = WrittenList(grammar)
    return map(listing.line, range(1, len(listing.rules)))
