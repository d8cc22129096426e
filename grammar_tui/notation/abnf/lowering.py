"""Turns definitions into plain rules. Each element becomes one symbol, and equal elements share it."""

from collections.abc import Hashable, Sequence

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.draft import Draft, DraftRule
from grammar_tui.model.grammar import Characters, Helper, Symbol
from grammar_tui.model.progress import report
from grammar_tui.model.source import NOWHERE, Span
from grammar_tui.model.words import shorten, visible
from grammar_tui.model.written import MAX_DEPTH, Part, PartKind, Written
from grammar_tui.notation.abnf.alphabet import Alphabet, pattern_of, spelled
from grammar_tui.notation.abnf.syntax import Choice, Definition, Element, elements_in

MAX_SIZE = 400_000  # symbols in all the rules
MOST_WRITTEN_OUT = 16  # repetitions; a larger count is halved, so that its rules grow with its digits
LONGEST_NAME = 200

Body = tuple[Hashable, ...]
_COMMA: Characters = ((0x2C, 0x2C),)
_BLANKS: tuple[Characters, ...] = (((0x20, 0x20),), ((0x09, 0x09),))


def key_of(element: Element) -> str:
    """Of the rule that a name or a prose value may stand for."""
    return (element.text[1:-1] if element.kind == "prose" else element.text).lower()


class Lowering:
    def __init__(self, draft: Draft, own: list[Definition], core: list[Definition]) -> None:
        self.draft, self.size = draft, 0
        self.helper_rules: list[DraftRule] = []
        self.helpers: dict[Hashable, int] = {}
        self.names: set[str] = set()
        self.lowered: dict[int, Body] = {}  # by the identity of an element
        self.unmatched: list[Element] = []  # prose values and names without a rule
        for definition in own + core:
            name = definition.head.text
            draft.nonterminals.setdefault(definition.key, Symbol(name, name, definition.head.span, name))
        elements = [element for definition in own + core for element in elements_in(definition.choices)]
        sets = [characters for element in elements for characters in element.characters]
        if any(element.kind == "#" for element in elements):
            sets += [_COMMA, *_BLANKS * ("ows" not in draft.nonterminals)]
        self.alphabet = Alphabet(sets)
        for characters in self.alphabet.terminals:
            name = spelled([characters])
            draft.terminals[characters] = Symbol(
                name, name, NOWHERE, name, pattern_of(characters), characters=characters
            )
        for definition in own + core:
            for choice in definition.choices:
                placed = [(key, element.span) for element in choice.elements for key in self._element(element)]
                keys, spans = [key for key, _ in placed], [span for _, span in placed]
                draft.rules.append(DraftRule(definition.key, keys, choice.span, spans))
        draft.rules += self.helper_rules

    def _symbol(self, key: Hashable) -> Symbol:
        return self.draft.nonterminals.get(key) or self.draft.terminals[key]

    def _bodies(self, choices: Sequence[Choice]) -> list[Body]:
        return [tuple(key for element in choice.elements for key in self._element(element)) for choice in choices]

    def _element(self, element: Element) -> Body:
        found = self.lowered[id(element)] = self._lower(element)
        return found

    def _lower(self, element: Element) -> Body:
        kind, span = element.kind, element.span
        if kind == "text":
            keys = tuple(self._one_of(characters, span) for characters in element.characters)
            return self._helper(Helper.TEXT, [keys], spelled(element.characters), span) if keys[1:] else keys
        if kind in ("name", "prose"):
            return (self._reference(element),)
        if element.bounds[1] == 0:
            return ()
        if kind == "#":
            return self._list(element)
        if kind == "*":
            operand = element.operand
            if loop := _loop_of(element):
                bodies = self._bodies(operand.choices) if operand.kind == "(" else [self._element(operand)]
                return self._helper(loop, bodies, element.spelling, span)
            once = self._repeated(self._element(operand), operand.spelling, *element.bounds, span)
            return self._helper(Helper.COUNT, once, element.spelling, span)
        bodies = self._bodies(element.choices)
        if kind == "[":
            return self._helper(Helper.OPTION, [*bodies, ()], element.spelling, span)
        return self._helper(Helper.GROUP, bodies, element.spelling, span) if bodies[1:] else bodies[0]

    def _reference(self, element: Element) -> Hashable:
        if key_of(element) in self.draft.nonterminals:
            return key_of(element)
        key = element.text.lower()
        if key not in self.draft.terminals:
            label = visible(shorten(element.text, 40))
            self.draft.terminals[key] = Symbol(element.text, label, element.span, element.text)
            self.unmatched.append(element)
        return key

    def _one_of(self, characters: Characters, span: Span) -> Hashable:
        if characters not in self.helpers and characters not in self.draft.terminals:
            choices: list[Body] = [(terminal,) for terminal in self.alphabet.split(characters)]
            self._add(characters, Helper.TEXT, choices, spelled([characters]), span)
        key = self.helpers.get(characters, characters)
        if key is characters and self.draft.terminals[key].span == NOWHERE:
            self.draft.terminals[key] = self.draft.terminals[key]._replace(span=span)
        return key

    def _repeated(self, once: Body, text: str, least: int, most: int | None, span: Span) -> list[Body]:
        """Alternatives with one tree for each number of repetitions."""
        if most is None:
            rest = self._helper(Helper.STAR, [once], f"*{text}", span)
        elif least:
            rest = self._at_most(once, text, most - least, span)
        else:
            return [(*once, *self._at_most(once, text, most - 1, span)), ()]
        return [(*self._exactly(once, text, least, span), *rest)]

    def _doubled(self, once: Body, text: str, times: int, span: Span) -> Body:
        return self._helper(Helper.COUNT, [once * 2], f"{2 * times}{text}", span)

    def _exactly(self, once: Body, text: str, count: int, span: Span) -> Body:
        rest: Body = ()
        times = 1
        while count > MOST_WRITTEN_OUT:
            rest = once * (count % 2) + rest
            once, count, times = self._doubled(once, text, times, span), count // 2, times * 2
        return once * count + rest

    def _at_most(self, once: Body, text: str, count: int, span: Span, times: int = 1) -> Body:
        """Of `once`, which is `times` of the text. At most 2n + 1 is at most n pairs, and perhaps one more."""
        unit = text if times == 1 else f"({times}{text})"
        if count <= MOST_WRITTEN_OUT:
            rest: Body = ()
            for spare in range(1, count + 1):
                rest = self._helper(Helper.COUNT, [once + rest, ()], f"*{spare}{unit}", span)
            return rest
        pairs = self._at_most(self._doubled(once, text, times, span), text, (count - 1) // 2, span, times * 2)
        odd = pairs + self._at_most(once, text, 1, span, times)
        return self._helper(Helper.COUNT, [odd] if count % 2 else [once + odd, ()], f"*{count}{unit}", span)

    def _list(self, element: Element) -> Body:
        """As RFC 9110 has senders write one, with no empty elements."""
        (least, most), span, once = element.bounds, element.span, self._element(element.operand)
        blank: Body = ("ows",)
        if "ows" not in self.draft.nonterminals:
            blank = self._helper(Helper.STAR, [(self._one_of(one, span),) for one in _BLANKS], "*(SP / HTAB)", span)
        ows = self._symbol(blank[0]).spelling
        more, text = (
            (*blank, self._one_of(_COMMA, span), *blank, *once),
            f'({ows} "," {ows} {element.operand.spelling})',
        )
        tails = [()] if most == 1 else self._repeated(more, text, max(least - 1, 0), most and most - 1, span)
        return self._helper(Helper.GROUP, [once + tail for tail in tails] + [()] * (not least), element.spelling, span)

    def _helper(self, kind: Helper, bodies: list[Body], text: str, span: Span) -> Body:
        shape = (kind, *bodies)
        if shape not in self.helpers:
            self._add(shape, kind, bodies, text, span)
        return (self.helpers[shape],)

    def _add(self, shape: Hashable, kind: Helper, bodies: list[Body], text: str, span: Span) -> None:
        key = self.helpers[shape] = len(self.helpers)
        name = text if len(text) <= LONGEST_NAME and text not in self.names else f"{shorten(text, LONGEST_NAME)}·{key}"
        self.names.add(name)
        self.draft.nonterminals[key] = Symbol(name, visible(name), span, text, helper=kind)
        if kind in (Helper.STAR, Helper.PLUS):
            bodies = [(key, *body) for body in bodies] + (bodies if kind is Helper.PLUS else [()])
        self.helper_rules += [DraftRule(key, body, span, (span,) * len(body)) for body in bodies]
        self.size += sum(len(body) + 1 for body in bodies)
        report("rules", len(self.helper_rules))
        if self.size > MAX_SIZE:
            raise SourceError(self.draft.source, span, f"written out, the rules pass the limit of {MAX_SIZE:,} symbols")

    def written(self, own: list[Definition]) -> tuple[Written, ...]:
        choices = (choice for definition in own for choice in definition.choices)
        return tuple(Written(choice.span, self._parts(choice)) for choice in choices if _depth(choice) <= MAX_DEPTH)

    def _parts(self, choice: Choice) -> list[Part]:
        return list(map(self._part, choice.elements))

    def _part(self, element: Element) -> Part:
        keys = self.lowered.get(id(element), ())
        name = self._symbol(keys[0]).name if keys else ""
        if element.kind in ("(", "["):
            kind: PartKind = "group" if element.kind == "(" else "option"
            choices = list(map(self._parts, element.choices))
            return Part(kind, element.kind, "", ")" if kind == "group" else "]", choices, kind == "option")
        if element.kind != "*":
            return Part("symbol", visible(element.spelling), name, optional=not keys)
        operand, loop = element.operand, _loop_of(element)
        part = Part("loop" if loop else "count", element.text, "" if loop else name, bounds=element.bounds)
        part.optional = not element.bounds[0]
        if operand.kind == "(":
            part.text, part.close, part.choices = f"{element.text}(", ")", list(map(self._parts, operand.choices))
        else:
            part.choices = [[self._part(operand)]]
        return part


def _loop_of(element: Element) -> Helper | None:
    least, most = element.bounds
    return (Helper.STAR, Helper.PLUS)[least] if most is None and least < 2 else None


def _depth(choice: Choice) -> int:
    return max((1 + _depth(inner) for element in choice.elements for inner in element.choices), default=0)
