"""Reads ABNF: decides which definitions count, adds the core rules, and chooses where to start."""

from dataclasses import replace

from grammar_tui.model.conventions import Conventions
from grammar_tui.model.diagnostics import Diagnostic, Skipped, SourceError, note, warning
from grammar_tui.model.draft import Draft
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import NOWHERE, Source, Span
from grammar_tui.model.words import count, shorten, visible
from grammar_tui.notation.abnf.core import CORE
from grammar_tui.notation.abnf.layout import COMMENT, PROSE, find_rules
from grammar_tui.notation.abnf.lowering import Lowering, key_of
from grammar_tui.notation.abnf.scanner import scan_line
from grammar_tui.notation.abnf.syntax import Choice, Definition, elements_in, parse_rule
from grammar_tui.notation.helper_labels import shorten_helpers

CONVENTIONS = Conventions("ABNF", general_method="earley", characters=True, binary_texts=True, bar="/")
MOST_ROOTS = 200  # that are tried as the start
START_FACTOR = 4  # the first rule is the start, unless another reaches more than this many times as many


def read_abnf(source: Source, start: str | None) -> Grammar:
    file, draft = File(source), Draft(source, "abnf", conventions=CONVENTIONS)
    own, said = file.definitions, file.diagnostics
    lowering = Lowering(draft, own, file.core_rules(start))
    for element in lowering.unmatched:
        shown = visible(shorten(element.text, 60))
        if element.kind == "prose":
            said.append(warning("prose", f"no text matches the prose {shown}; write it as a rule", element.span))
        else:
            said.append(warning("undefined", f"{shown} has no rule, so no text matches it", element.span, element.text))
    if found := next((e for definition in own for e in elements_in(definition.choices) if e.kind == "#"), None):
        said.append(note("list", "# is read as HTTP's list with commas, without empty elements", found.span))
    shorten_helpers(draft)
    if start is None:
        root = _likely_start(own, said)
    else:
        known = draft.nonterminals.get(start.strip("<>").lower())
        root = str(draft.choose_start(known.name if known else start))
    draft.settings = replace(draft.settings, written=lowering.written(own), skipped=tuple(sorted(file.skipped)))
    draft.diagnostics = said
    return draft.finish(root)


class File:
    """The definitions that count. A document may repeat rules and hold things that only look like them."""

    def __init__(self, source: Source) -> None:
        self.source, self.layout = source, find_rules(source)
        self.skipped, self.diagnostics = self.layout.skipped, list[Diagnostic]()
        self.definitions = self._without_repeats(self._parsed())
        self._account()

    def _parsed(self) -> list[Definition]:
        layout, found, faults = self.layout, [], []
        for rule in layout.rules:
            try:
                found.append(parse_rule(self.source, rule.words))
            except SourceError as error:
                faults.append((rule, error))
        missing = {key for one in found for key in _mentions(one)} - {one.key for one in found}
        for rule, fault in faults:
            if not (found and layout.paged) and (
                not layout.has_prose or rule.key in missing or rule is layout.rules[0]
            ):
                raise fault
            message = f"skipped what looks like a rule for {shorten(rule.words[0].text, 60)}: {fault.message}"
            self.diagnostics.append(warning("skipped", message, fault.span))
            line_end = self.source.text.find("\n", rule.span.end)  # the words stop at a bad character
            self._skip(Span(rule.span.start, len(self.source.text) if line_end < 0 else line_end), "not ABNF")
        if not found or (layout.strays and not layout.is_document):
            message = "expected a rule, as in name = elements; a line that goes on with a rule must be indented further"
            raise SourceError(self.source, layout.strays[0] if layout.strays else NOWHERE, message)
        return found

    def _skip(self, span: Span, reason: str) -> None:
        self.skipped.append(Skipped(span, reason))

    def _without_repeats(self, definitions: list[Definition]) -> list[Definition]:
        """Of two in a document the later counts, since an RFC collects its rules at the end."""
        kept: dict[object, Definition] = {}
        for one in definitions:
            if one.key in CORE and _is_prose(one):
                self.diagnostics.append(note("core", f"the core rule {one.head.text} stands for this prose", one.span))
                self._skip(one.span, "core rule")
                continue
            key = (one.key, _shape(one.choices) if self.layout.is_document else one.span) if one.adds else one.key
            if (old := kept.get(key)) is None:
                kept[key] = one
                continue
            line, same = self.source.line_of(old.span.start), _shape(old.choices) == _shape(one.choices)
            if not (same or self.layout.is_document):
                message = f"{one.head.text} is already defined on line {line}; =/ adds alternatives"
                cases = ", and names ignore case" * (old.head.text != one.head.text)
                raise SourceError(self.source, one.head.span, message + cases)
            if not (same or _is_prose(one)):
                message = f"{one.head.text} is defined otherwise on line {line}; this later rule counts"
                self.diagnostics.append(warning("redefined", message, one.head.span, one.head.text))
                kept[key], one = one, old
            self._skip(one.span, "repeated rule")
        if not kept:
            raise SourceError(self.source, definitions[0].span, "there is no rule but for core rules")
        self.based = {one.key for one in kept.values() if not one.adds}
        return sorted(kept.values(), key=lambda one: one.span)

    def _account(self) -> None:
        said, layout, told = self.diagnostics, self.layout, {*self.based, *CORE}
        for one in self.definitions:
            if one.key not in told:
                told.add(one.key)
                message = f"=/ adds to {one.head.text}, which has no rule with = here, so it has just what is added"
                said.append(warning("undefined", message, one.head.span, one.head.text))
        if odd := next((one.head for one in self.definitions if "_" in one.key), None):
            said.append(warning("notation", "ABNF has no _ in names, so other tools may refuse this", odd.span))
        if prose := [span for span, reason in self.skipped if reason == PROSE]:
            lines = sum(bool(line.strip()) for span in prose for line in self.source.slice(span).split("\n"))
            message = f"skipped {count(lines, 'line')} of prose{', and the page breaks' * layout.paged}"
            said.append((note if layout.paged else warning)("skipped", message, prose[0]))
        outer: list[Skipped] = []  # without the comments inside a skipped rule
        for skipped in sorted(self.skipped):
            if not outer or skipped.span.start >= outer[-1].span.end:
                outer.append(skipped)
        self.skipped = outer

    @property
    def comments(self) -> list[Span]:
        return [span for span, reason in self.skipped if reason == COMMENT]

    def core_rules(self, start: str | None) -> list[Definition]:
        """Those that the file uses and does not define. Their rules point at a rule that uses them."""
        wanted = [(key, one.span.start) for one in self.definitions for key in (one.key, *_mentions(one))]
        wanted.append(((start or "").lower(), 0))
        found: dict[str, Definition] = {}
        for key, at in wanted:
            if key in CORE and key not in self.based and key not in found:
                head, *body = (word._replace(span=Span(at, at)) for word in scan_line(CORE[key], 0))
                found[key] = parse_rule(self.source, [head._replace(span=NOWHERE), *body])
                wanted += [(used, at) for used in _mentions(found[key])]
        return list(found.values())


def _is_prose(definition: Definition) -> bool:
    return [element.kind for choice in definition.choices for element in choice.elements] == ["prose"]


def _shape(choices: tuple[Choice, ...]) -> tuple[object, ...]:
    return tuple(tuple((e.characters or e.text.lower(), _shape(e.choices)) for e in c.elements) for c in choices)


def _mentions(definition: Definition) -> list[str]:
    return [key_of(element) for element in elements_in(definition.choices) if element.kind in ("name", "prose")]


def _likely_start(definitions: list[Definition], said: list[Diagnostic]) -> str:
    """ABNF names no start, and many grammars begin with their smallest parts."""
    heads = {one.key: one.head for one in reversed(definitions)}
    edges: dict[str, set[str]] = {one.key: set() for one in definitions}
    for one in definitions:
        edges[one.key].update(key for key in _mentions(one) if key in edges and key != one.key)

    def reach(root: str) -> int:
        queue, seen = [root], {root}
        for key in queue:
            queue += edges[key] - seen
            seen |= edges[key]
        return len(seen)

    first, used = definitions[0].key, set[str]().union(*edges.values())
    best = max([key for key in edges if key not in used][:MOST_ROOTS] or [first], key=reach)
    if reach(best) <= START_FACTOR * reach(first):
        return first
    message = f"{heads[best].text} is taken as the start, since it reaches most rules; --start chooses another"
    said.append(note("start", message, heads[best].span))
    return best
