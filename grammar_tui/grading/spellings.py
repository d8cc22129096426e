"""How people write a symbol, a rule, a set, and one cell of a table. Each reader gives None for what it cannot read."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Literal, NamedTuple

from grammar_tui.model.grammar import END, Grammar

EMPTY = -1  # ε, as a member of a set
MOST_CUTS = 80  # places where one cell might be split

_ENDS = {"$", "#", "eof", "<eof>", "$end", "end", "eoi", "$$", "⊣", "-|", "⊥", "\\$"}
_EMPTIES = {"ε", "ϵ", "ɛ", "є", "λ", "eps", "epsilon", "lambda", "empty", "%empty", "''", '""', "\\epsilon", "€"}
_BLANKS = {"", "-", "--", "–", "—", ".", "·", "∅", "ø", "{}", "{ }", "none", "n/a", "na", "null", "blank"}
_LIKE = str.maketrans("′’‘“”−–∗₀₁₂₃₄₅₆₇₈₉\xa0", "'''\"\"--*0123456789 ", "\u200b\ufeff")
_NUMBER = r"(\d{1,9})(?:[.,]0+)?"
_STATE = r"(?:state|[iqs])?[ _]?(\d{1,9}(?:[-_]\d+)*[a-z']?)(?:[.,]0+)?"
_ARROW = re.compile(r"-+>|→|⟶|::=|=>|⇒|:=|\\to\b|\\rightarrow")
_ERROR = re.compile(r"(?i)err(?:or)?\*?|synch?|e\d+")
_SIGNS = {"⋖": "<", "≐": "=", "⋗": ">", "≖": "=", "<": "<", "=": "=", ">": ">"}


class Entry(NamedTuple):
    """One action of a cell. A bare number is a `goto`, and a rule in an LL(1) cell is a `reduce`."""

    kind: Literal["shift", "goto", "reduce", "accept"]
    state: str = ""  # as `state_name` gives it
    number: int | None = None  # of a rule
    rules: tuple[int, ...] | None = None  # those that read as the rule written out; none if the grammar lacks it

    def meant(self, offset: int = 0) -> tuple[int, ...]:
        """The rules that it can stand for, if the writer's numbers are `offset` below ours."""
        if self.number is None:
            return (0,) if self.kind == "accept" else self.rules or ()
        return (self.number + offset,) if self.rules is None or self.number + offset in self.rules else ()


def unguarded(text: str) -> Iterator[str]:
    """The text, and then what is left without the marks that keep a spreadsheet from seeing a formula."""
    yield (text := text.strip())
    if (alike := text.translate(_LIKE).strip()) != text:
        yield alike
    if alike.startswith("'"):
        yield alike[1:].strip()
    elif quoted := re.fullmatch(r'(?s)="(.*)"', alike):
        yield quoted[1].strip()


def is_blank(text: str) -> bool:
    return any(form.lower() in _BLANKS or _ERROR.fullmatch(form) for form in unguarded(text))


def state_name(text: str) -> str | None:
    """`4`, `I4`, `state 4` and `4.0` are all "4"."""
    for form in unguarded(text):
        if found := re.fullmatch(rf"(?a)\(?{_STATE}[):.]?", form.lower()):
            return re.sub(r"^0+(?=\d)", "", found[1])
    return None


def relations(text: str) -> str | None:
    """The signs of a precedence cell, in the order of `<=>`."""
    for form in unguarded(text):
        signs = re.sub(r"[\s.·•∙⋅/,;\u0307]", "", form)
        if is_blank(form) or form.lower() in ("acc", "accept"):
            return ""
        if set(signs) <= set(_SIGNS):
            return "".join(sorted({_SIGNS[sign] for sign in signs}))
    return None


def truth(text: str) -> bool | None:
    word = list(unguarded(text))[-1].lower()
    if word in ("yes", "y", "true", "t", "1", "1.0", "x", "✓", "✔", "nullable") or word in _EMPTIES:
        return True
    return False if word in ("no", "n", "false", "f", "0", "0.0", "✗", "✘", "not nullable") or is_blank(word) else None


class Spellings:
    """A grammar's own names come first: `#` is the end marker only where it is no terminal."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        known: dict[str, int] = {}
        for words in (grammar.labels, grammar.names):
            known = {word: n for n, word in enumerate(words)} | known
        for n, symbol in enumerate(grammar.symbols):
            for word in filter(None, (symbol.spelling, *symbol.aliases, symbol.label.translate(_LIKE))):
                known.setdefault(word, n)
        for word, n in list(known.items()):
            known.setdefault(_bare(word), n)
        self._known = known
        self._folded: dict[str, int | None] = {}
        for word, n in known.items():
            self._folded[word.lower()] = n if self._folded.get(word.lower(), n) == n else None
        self._longest = max(map(len, [*known, *_EMPTIES])) + 2

    def _member(self, word: str) -> int | None:
        for form in (word, word.translate(_LIKE), _bare(word.translate(_LIKE))):
            if form in self._known:
                return self._known[form]
        word = word.lower()
        if (found := self._folded.get(word)) is not None and len(word) > 1:
            return found
        return END if word in _ENDS else EMPTY if word in _EMPTIES else None

    def symbol(self, text: str) -> int | None:
        return next((n for form in unguarded(text) if (n := self._member(form)) not in (None, EMPTY)), None)

    def _cut(self, text: str, gap: str) -> list[int] | None:
        """Into the longest names, each followed by a `gap`."""
        found, at, after = [], 0, re.compile(rf"{gap}|\s*\Z")
        while at < len(text):
            for end in range(min(at + self._longest, len(text)), at, -1):
                if (rest := after.match(text, end)) and (member := self._member(text[at:end])) is not None:
                    found.append(member)
                    at = rest.end()
                    break
            else:
                return None
        return found

    def with_epsilon(self, text: str) -> str:
        """A keyboard has no ε, so a lone e stands for it, unless the grammar has an e."""
        return text if "e" in self._known else re.sub(r"(?<![^\s,{])e(?![^\s,}])", "ε", text)

    def spaced(self, text: str) -> set[int] | None:
        """A set as we export it, with only spaces between its members."""
        for form in unguarded(text):
            if (found := self._cut(form, r"\s+")) is not None:
                return set(found)
        return set() if is_blank(text) else None

    def listed(self, text: str) -> set[int] | None:
        """A set with commas, or in braces."""
        for form in unguarded(text):
            for inner in [form[1:-1].strip()] * (form[:1] + form[-1:] in ("{}", "[]")) + [form]:
                for gap in (r"\s*,\s*", r"\s*[,;|]\s*|\s+"):
                    if (found := self._cut(inner, gap)) is not None:
                        return set(found)
        return set() if is_blank(text) else None

    def members(self, text: str) -> set[int] | None:
        """The symbols of a set, with EMPTY for ε. Where braces and commas could be terminals, they are."""
        return found if (found := self.spaced(text)) is not None else self.listed(text)

    @cached_property
    def _bodies(self) -> dict[tuple[int, tuple[int, ...] | str], tuple[int, ...]]:
        """Rules by their two sides, and by the right side without its spaces."""
        found: dict[tuple[int, tuple[int, ...] | str], tuple[int, ...]] = {}
        for rule in self.grammar.rules:
            for body in (rule.rhs, "".join(_bare(self.grammar.labels[s]) for s in rule.rhs)):
                found[rule.lhs, body] = (*found.get((rule.lhs, body), ()), rule.number)
        return found

    def _with_body(self, lhs: int, text: str) -> tuple[int, ...] | None:
        symbols = self._cut(self.with_epsilon(text) if text == "e" else text, r"\s+")
        if symbols is None:
            if found := self._bodies.get((lhs, "".join(text.translate(_LIKE).split()))):
                return found
            if (symbols := self._cut(text, r"\s*")) is None:
                return self._with_body(lhs, text[:-1].strip()) if re.search(r"[^.•·][.•·]\Z", text) else None
        return self._bodies.get((lhs, tuple(s for s in symbols if s != EMPTY)), ())

    def rules(self, text: str, lhs: int | None = None) -> tuple[int, ...] | None:
        """The rules that read so; none if the grammar has no such rule. With `lhs`, the right side is enough."""
        for arrow in (_ARROW.search(text), re.search("[:=]", text)):
            if (
                arrow
                and (head := self.symbol(text[: arrow.start()])) is not None
                and head >= self.grammar.terminal_count
            ):
                return self._with_body(head, text[arrow.end() :].strip())
        if lhs is None or not text:
            return None
        found = self._with_body(lhs, text)
        return (
            self._with_body(lhs, text[arrow.end() :].strip()) if not found and (arrow := _ARROW.match(text)) else found
        )

    def rule(self, text: str, lhs: int | None = None) -> Entry | None:
        """A rule by its number, written out, or both."""
        found = re.fullmatch(rf"(?i)(?:rule|[rp#])? ?\(?{_NUMBER}[).]?", text)
        if found and (text.isdigit() or not (lhs and self.rules(text, lhs))):
            return Entry("reduce", number=int(found[1]))
        readings = [(None, text)]
        if found := re.fullmatch(r"(?is)(?:rule|[rp])? ?\(?(\d{1,9})(?:[:.)]\s*|\s+)(.+)", text):
            readings.insert(0 if ": " in text else 1, (int(found[1]), found[2]))  # type: ignore[arg-type]
        elif found := re.fullmatch(r"(?s)(.+?)\s*\((\d{1,9})\)", text):
            readings.append((int(found[2]), found[1]))  # type: ignore[arg-type]
        readings += [(n, rest[1:-1].strip()) for n, rest in readings if rest[:1] in "([" and _ARROW.search(rest)]
        entries = [
            Entry("reduce", "", n, rules) for n, rest in readings if (rules := self.rules(rest, lhs)) is not None
        ]
        return min(entries, key=lambda entry: not entry.rules, default=None)

    def action(self, text: str) -> Entry | None:
        word = text.lower()
        if re.fullmatch(r"(?:a|acc|accept|accepted|ok|halt)[.!*]?", word):
            return Entry("accept")
        move = r"(?a)(?!s\W+s\d)(?:(shift|sh|s)|goto|go to|g)?[ ,:-]*(?:and )?(?:go ?to |to )?"
        if found := re.fullmatch(rf"{move}\(?{_STATE}\)?\*?", word) if word[:1] not in ",:-" else None:
            return Entry("shift" if found[1] else "goto", state_name(found[2]) or "")
        if rules := self.rules(text):
            return Entry("reduce", rules=rules)
        found = re.fullmatch(r"(?is)(?:reduce|red|r)[ :-]*(?:by |with |using )?(.+)", text)
        if found and (entry := self.rule(re.sub(r"(?<=^\d)\*$|(?<=\d\d)\*$", "", found[1]))):
            return entry
        return None if (rules := self.rules(text)) is None else Entry("reduce", rules=rules)

    def actions(self, text: str) -> list[Entry] | None:
        """A cell of an LR table."""
        if is_blank(text):
            return []
        return _several(
            re.sub(r"(?i)^err/", "", text), self.action, r"\s*[/,;|\n]\s*|\s+(?:or\s+)?|(?<=\d)(?=[rsRS]\d)"
        )

    def state_action(self, text: str) -> list[Entry] | None:
        """The one action of an LR(0) state. Its shift has no target: the other columns give those."""
        found = self.actions(text)
        if found is None or any(entry.rules == () for entry in found):
            shift = re.search(r"(?i)^(?:shift|sh?)(?:\Z|\s*[/,;]| or | (?=[ra]))|(?:[/,;] ?| or )(?:shift|sh?)\Z", text)
            if shift and (rest := self.actions(text[: shift.start()] + text[shift.end() :])) is not None:
                found = [Entry("shift"), *rest]
        return None if found is None or any(entry.state for entry in found) else found

    def predictions(self, text: str, lhs: int) -> list[Entry] | None:
        """A cell of an LL(1) table, in the row of `lhs`."""
        if is_blank(text) and not any(self.rules(form, lhs) for form in unguarded(text)):
            return []
        if re.fullmatch(r"(?a)\d{1,9}(?:/\d{1,9})+", text):  # as we export a conflict, which may be long
            return [Entry("reduce", number=int(number)) for number in text.split("/")]
        gaps = r"\s*[/,;|\n]\s*|\s+or\s+|(?<=\d)\s+(?=\d)|\s+(?=\S+\s*(?:->|→))"
        return _several(text, lambda part: self.rule(part, lhs), gaps)


def _bare(word: str) -> str:
    return word[1:-1] if len(word) > 2 and word[0] + word[-1] in ("''", '""', "<>") else word


def _several(text: str, read: Callable[[str], Entry | None], gaps: str) -> list[Entry] | None:
    """A gap may be a terminal of a rule, so take the split with the fewest unknown rules, and then the fewest parts."""
    readings = []
    for form in unguarded(text):
        cuts = [(gap.start(), gap.end()) for gap in re.finditer(gaps, form)]
        reach = MOST_CUTS if len(cuts) <= MOST_CUTS else 1
        starts, ends = [0, *(end for _, end in cuts)], [*(start for start, _ in cuts), len(form)]
        best: dict[int, list[Entry]] = {0: []}
        for last, end in enumerate(ends):
            parts = ((first, form[starts[first] : end]) for first in range(max(last - reach, 0), last + 1))
            ways = [[*best[first], entry] for first, part in parts if part and first in best and (entry := read(part))]
            if ways:
                best[last + 1] = min(ways, key=_doubt)
        if len(ends) in best:
            readings.append(best[len(ends)])
    return min(readings, key=_doubt, default=None)


def _doubt(entries: list[Entry]) -> tuple[int, int]:
    return sum(entry.rules == () for entry in entries), len(entries)
