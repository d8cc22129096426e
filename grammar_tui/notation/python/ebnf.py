"""SLY's { }, [ ] and A|B, written out into the helpers that SLY makes, in its order."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.grammar import Helper, Symbol
from grammar_tui.model.source import Span
from grammar_tui.model.written import Part
from grammar_tui.notation.limits import count_words
from grammar_tui.notation.python.productions import Word

# A helper's rules count as standing on these lines, those of SLY 0.5's own source, in a reduce/reduce conflict.
_REPEAT, _NO_REPEAT, _MORE, _ONE, _ITEM, _OPTION, _NO_OPTION, _CHOICE = 1693, 1697, 1703, 1709, 1716, 1749, 1753, 1779


class Flat(NamedTuple):
    head: str
    words: list[Word]
    span: Span
    line: int


class Ebnf:
    """Brackets of one kind do not nest in SLY, which bounds the recursion."""

    def __init__(self, fault: Callable[[Span, str], SourceError], part: Callable[[Word], Part]) -> None:
        self.fault, self.part = fault, part
        self.helpers: dict[str, Symbol] = {}  # their names have spaces, unlike any word
        self.members: dict[str, list[str]] = {}  # the symbols whose names reach through a helper
        self._parts: dict[str, Part] = {}
        self._times: Counter[str] = Counter()
        self._work = 0

    def parts(self, words: list[Word]) -> list[Part]:
        return [self._parts.get(word.text) or self.part(word) for word in words]

    def _helper(self, kind: Helper, words: list[Word], spelling: str, span: Span) -> Word:
        label = spelling.format(" ".join(self.helpers[w.text].spelling if " " in w.text else w.text for w in words))
        self._times[label] += 1
        name = label + f" #{self._times[label]}" * (self._times[label] > 1)
        self.helpers[name] = Symbol(name, name, span, label, helper=kind)
        return Word(name, span)

    def flattened(self, rule: Flat) -> list[Flat]:
        """The rule, and then those of its helpers. Without a bracket beside it, SLY takes A|B for one name."""
        words, made = list(rule.words), list[Flat]()
        while any(word.text in ("{", "[") for word in words):
            self._work += len(words) // 16
            count_words(self._work)
            at, word = next((n, w) for n, w in enumerate(words) if w.text in ("{", "[") or _is_choice(w))
            if _is_choice(word):
                words = self._choices(words, made)
                continue
            closer = "}" if word.text == "{" else "]"
            end = next((n for n in range(at, len(words)) if words[n].text == closer), None)
            if end is None or end == at + 1:
                why = "holds nothing" if end else f"has no {closer} of its own; SLY does not nest brackets of one kind"
                raise self.fault(word.span, f"this {word.text} {why}")
            expand = self._repeat if closer == "}" else self._option
            words[at : end + 1] = [expand(words[at + 1 : end], Span(word.span.start, words[end].span.end), made)]
        return [rule._replace(words=words), *made]

    def _option(self, words: list[Word], span: Span, made: list[Flat]) -> Word:
        option = self._helper(Helper.OPTION, words, "[ {} ]", span)
        own = self.flattened(Flat(option.text, words, span, _OPTION))
        made += [*own, Flat(option.text, [], span, _NO_OPTION)]
        self.members[option.text] = [word.text for word in words]
        self._parts[option.text] = Part("option", "[", close="]", choices=[self.parts(own[0].words)], optional=True)
        return option

    def _repeat(self, words: list[Word], span: Span, made: list[Flat]) -> Word:
        words = self._choices(words, made)
        repeat = self._helper(Helper.OPTION, words, "{{ {} }}", span)
        items = self._helper(Helper.PLUS, words, "( {} )+", span)
        item = self._helper(Helper.GROUP, words, "( {} )", span)
        own = self.flattened(Flat(item.text, words, span, _ITEM))
        made += [Flat(repeat.text, [items], span, _REPEAT), Flat(repeat.text, [], span, _NO_REPEAT)]
        made += [Flat(items.text, [items, item], span, _MORE), Flat(items.text, [item], span, _ONE), *own]
        self.members[repeat.text] = [word.text for word in words]
        loop = Part("loop", choices=[[Part("group", choices=[self.parts(own[0].words)])]])
        self._parts[repeat.text] = Part("option", "{", close="}", choices=[[loop]], optional=True)
        return repeat

    def _choices(self, words: list[Word], made: list[Flat]) -> list[Word]:
        return [self._choice(word, made) if _is_choice(word) else word for word in words]

    def _choice(self, word: Word, made: list[Flat]) -> Word:
        choice = self._helper(Helper.GROUP, [word], "( {} )", word.span)
        self.helpers[choice.text] = self.helpers[choice.text]._replace(spelling=word.text)
        options, at = [], word.span.start
        for text in word.text.split("|"):
            options.append([Word(text, Span(at, at + len(text)))] if text else [])
            at = min(at + len(text) + 1, word.span.end)
        made += [Flat(choice.text, own, word.span, _CHOICE + n) for n, own in reversed(list(enumerate(options)))]
        self._parts[choice.text] = Part("group", "(", close=")", choices=[self.parts(own) for own in options])
        return choice


def _is_choice(word: Word) -> bool:
    return "|" in word.text and " " not in word.text
