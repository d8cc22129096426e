"""Reads a Lark grammar into the rules that Lark's LALR parser would be built from."""

import re
import warnings
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import Any
from unicodedata import normalize

from lark.lexer import TerminalDef

from grammar_tui.lexing.indenter import usual_terminals
from grammar_tui.lexing.lexer import ZERO_WIDTH
from grammar_tui.model.conventions import Conventions
from grammar_tui.model.diagnostics import note, warning
from grammar_tui.model.draft import Draft, DraftRule, fresh_name
from grammar_tui.model.grammar import Grammar, Helper, Pattern, Shape, Symbol
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import listing, shorten, visible
from grammar_tui.model.written import Part
from grammar_tui.notation.helper_labels import shorten_helpers
from grammar_tui.notation.larkfile.as_written import as_written
from grammar_tui.notation.larkfile.expansion import Expansion, Marker, expand
from grammar_tui.properties.lint import likely_starts
from grammar_tui.properties.sets import Sets

_HELPER = re.compile(r"(?s)__.*_(star|plus|repeat_a\d+_b\d+(?:_opt)?)_(\d+)")
_LABEL_WIDTH = 48


def read_lark(source: Source, start: str | None, import_paths: tuple[str, ...] = ()) -> Grammar:
    with warnings.catch_warnings(action="ignore"):
        reader = _Reader(source, expand(source, import_paths))
    draft = reader.draft
    draft.settings = replace(draft.settings, import_paths=import_paths)
    if start:
        return draft.finish(draft.choose_start(start))
    if "start" in draft.nonterminals:
        return draft.finish("start")
    keys = list(draft.nonterminals)
    first = draft.finish(keys[0])
    roots = likely_starts(Sets(first)) or [first.start]
    root = next((r for r in roots[:3] if re.search("file|module|program", first.names[r])), roots[0])
    message = f"there is no rule named start, so the root rule {first.labels[root]} is used; choose with --start"
    draft.diagnostics.append(note("start", message, first.symbols[root].span))
    return draft.finish(keys[root - first.nonterminals[0]])


class _Reader:
    """Keys are Lark's own names."""

    def __init__(self, source: Source, expansion: Expansion) -> None:
        self.expansion = expansion
        draft = self.draft = Draft(source, "lark", conventions=Conventions("Lark", settles_by="priority"))
        self.definitions = {terminal.name: terminal for terminal in expansion.terminals}
        self.patterns = self._patterns()
        self.labels: dict[str, str] = {}
        rules = self._without_empty_twins(sorted(map(self._rule, expansion.rules), key=self._order))
        self.rules_of: dict[str, list[DraftRule]] = {}
        for rule in rules:
            self.rules_of.setdefault(str(rule.lhs), []).append(rule)
        helpers = sorted((int(m[2]), key) for key in self.rules_of if (m := self._helper(key)))
        uses = {str(key): span for rule in rules[::-1] for key, span in zip(rule.rhs, rule.rhs_spans, strict=True)}
        for _, key in helpers:
            self.labels[key] = self._helper_text(key)
        self.names, self.shown = {"$", "ε"}, {"$", "ε"}
        for key, own in self.rules_of.items():
            kind = self._helper(key)
            helper = None if not kind else Helper.GROUP if kind[1][0] == "r" else Helper.PLUS
            place = expansion.places.get(key.partition("{")[0], own[0].span)
            draft.nonterminals[key] = self._symbol(self._label(key), self._label(key), place)._replace(helper=helper)
        for key in dict.fromkeys(str(key) for rule in rules for key in rule.rhs):
            if key not in self.rules_of:
                draft.terminals[key] = self._terminal(key, uses[key])
        # Top-down methods rewrite the helpers' rules, which lose their shapes.
        for rule in (rule for rule in rules if self._helper(str(rule.lhs))):
            for symbol, kept in zip(rule.rhs, rule.shape.kept if rule.shape else (), strict=True):
                if not kept:
                    draft.terminals[symbol] = draft.terminals[symbol]._replace(dropped=True)
        draft.rules = rules
        ignored = ((self._label(key), self.patterns.get(key)) for key in expansion.ignored)
        draft.settings = replace(draft.settings, ignore=tuple((name, found) for name, found in ignored if found))
        self._remark()
        self._show_literals([key for _, key in helpers])
        shorten_helpers(draft)
        self._keep_written()

    def _show_literals(self, helpers: list[str]) -> None:
        """A named terminal that is one literal is labelled with it, unless another has the same text."""
        draft = self.draft
        texts = Counter(terminal.pattern.value for terminal in self.definitions.values())
        for key, symbol in draft.terminals.items():
            if symbol.pattern and not symbol.pattern.is_regex and texts[symbol.pattern.value] == 1:
                label = visible(self.definitions[str(key)].pattern.raw or "")
                if label.startswith('"') and label not in self.shown and len(label) <= _LABEL_WIDTH:
                    self.labels[str(key)] = fresh_name(label, self.shown)
                    draft.terminals[key] = symbol._replace(label=label)
        for key in helpers:
            if (text := self._helper_text(key)) != self.labels[key]:
                self.labels[key], label = text, fresh_name(visible(text), self.shown)
                draft.nonterminals[key] = draft.nonterminals[key]._replace(label=label)

    def _keep_written(self) -> None:
        draft = self.draft
        symbols = draft.terminals | draft.nonterminals
        used = {
            at: key
            for rule in draft.rules
            for key, at in zip(rule.rhs, rule.rhs_spans, strict=True)
            if not symbols[key].helper
        }
        by_text = {draft.source.slice(at): symbols[key] for at, key in used.items()}

        def part(text: str) -> Part:
            symbol = symbols.get(text) or by_text.get(text)
            return Part("symbol", symbol.label, symbol.name) if symbol else Part("symbol", visible(text))

        draft.settings = replace(draft.settings, written=tuple(as_written(draft.source, self.expansion, part)))

    def _helper(self, key: str) -> re.Match[str] | None:
        return None if key in self.expansion.places else _HELPER.fullmatch(key)

    def _order(self, rule: DraftRule) -> tuple[int, int]:
        """File order, with the helpers last."""
        kind = self._helper(str(rule.lhs))
        if kind:
            return 2, int(kind[2])
        return (1, 0) if "{" in str(rule.lhs) else (0, self.expansion.places[str(rule.lhs)].start)

    def _without_empty_twins(self, rules: list[DraftRule]) -> list[DraftRule]:
        """Lark keeps one of several empty rules, and refuses any other rule that comes twice."""
        kept, seen = [], set()
        for rule in rules:
            shape = (rule.lhs, *rule.rhs)
            if shape in seen and rule.rhs:
                message = "Lark refuses this: two ways of taking its options give the same symbols, so either fits"
                if (found := note("refused", message, rule.span)) not in self.draft.diagnostics[-1:]:
                    self.draft.diagnostics.append(found)
            if rule.rhs or shape not in seen:
                kept.append(rule)
            seen.add(shape)
        return kept

    def _rule(self, rule: Any) -> DraftRule:
        markers = [symbol for symbol in rule.expansion if isinstance(symbol, Marker)]
        if markers and markers[0].opens:
            span = markers[0].span
        else:
            span = Span(markers[0].span.start, markers[-1].span.end) if markers else Span(0, 0)
        rhs, spans, place = [], [], span
        for symbol in rule.expansion:
            if isinstance(symbol, Marker):
                place = symbol.span
            else:
                rhs.append(str(symbol.name))
                spans.append(place)
                place = span
        name, options = str(rule.origin.name), rule.options
        symbols = (symbol for symbol in rule.expansion if not isinstance(symbol, Marker))
        shape = Shape(
            str(rule.alias or options.template_source or name),
            tuple(options.keep_all_tokens or not (symbol.is_term and symbol.filter_out) for symbol in symbols),
            spliced=name.startswith("_"),
            collapses=options.expand1 and not rule.alias,
            placeholders=sum(options.empty_indices),
        )
        return DraftRule(name, rhs, span, spans, priority=options.priority or 0, shape=shape)

    def _patterns(self) -> dict[str, Pattern]:
        """Ranked in the order in which Lark's lexer tries them."""
        usable: list[TerminalDef] = []
        for terminal in self.definitions.values():
            try:
                re.compile(terminal.pattern.to_regexp())
                code, reason = "zero-width", "" if terminal.pattern.min_width else f"{ZERO_WIDTH}; Lark refuses it"
            except (re.error, ImportError, RecursionError, OverflowError) as error:
                fault = getattr(error, "msg", "too large")
                code, reason = "pattern", f"can be given only by name: Python's re refuses its pattern ({fault})"
            if reason:
                label = self._label_of_terminal(terminal.name)
                place = self.expansion.places.get(terminal.name) or self._first_use(terminal.name)
                self.draft.diagnostics.append(warning(code, f"{label} {reason}", place, label))
            else:
                usable.append(terminal)
        usable.sort(key=lambda t: (-t.priority, -t.pattern.max_width, -len(t.pattern.value), t.name))
        patterns = {}
        for rank, terminal in enumerate(usable):
            found, is_regex = terminal.pattern, terminal.pattern.type == "re"
            value = found.to_regexp() if is_regex else found.value
            patterns[terminal.name] = Pattern(
                value, is_regex, True, terminal.priority, "".join(sorted(found.flags)), rank
            )
        return patterns

    def _first_use(self, key: str) -> Span:
        uses = (pair for rule in self.expansion.rules for pair in pairwise(rule.expansion))
        spans = (before.span for before, symbol in uses if symbol.name == key and isinstance(before, Marker))
        return min(spans, default=Span(0, 0))

    def _is_anonymous(self, key: str) -> bool:
        return key in self.definitions and (key not in self.expansion.places or key.startswith("__IGNORE"))

    def _label_of_terminal(self, key: str) -> str:
        if not self._is_anonymous(key):
            return re.sub(r"(?<=[^\W_])__", ".", key)
        pattern = self.definitions[key].pattern
        return pattern.raw or (f"/{pattern.value}/" if pattern.type == "re" else f'"{pattern.value}"')

    def _label(self, key: str) -> str:
        """A template's instance is named after its arguments, which may be anonymous."""
        return self.labels.get(key) or re.sub(r"\w+", lambda word: self._label_of_terminal(word[0]), key)

    def _helper_text(self, key: str) -> str:
        kind = self._helper(key)
        assert kind
        bodies = [[str(s) for s in rule.rhs] for rule in self.rules_of[key] if rule.rhs[:1] != [key]]
        if kind[1] not in ("star", "plus"):
            repeated = next((self._label(s) for body in bodies for s in body), "ε")
            return f"{repeated.partition('~')[0]}~…"
        text = " | ".join(" ".join(map(self._label, body)) or "ε" for body in bodies)
        simple = len(bodies) == len(bodies[0]) == 1 and bodies[0][0] not in self.labels
        return (text if simple else f"({shorten(text, 300)})") + ("*" if kind[1] == "star" else "+")

    def _symbol(self, name: str, label: str, span: Span) -> Symbol:
        name, spelling, label = normalize("NFC", name), label, normalize("NFC", label)
        if len(label) > _LABEL_WIDTH:
            label = shorten(label, _LABEL_WIDTH - 2) + label[-2:]
        return Symbol(fresh_name(name, self.names), fresh_name(visible(label), self.shown), span, spelling)

    def _terminal(self, key: str, use: Span) -> Symbol:
        label, pattern = self._label(key), self.patterns.get(key)
        literal = self._is_anonymous(key) and pattern and not pattern.is_regex
        name = pattern.value if literal and pattern else label
        # A literal keeps its quotes where its text is the name of something else.
        if literal and (name in self.names or name in self.expansion.places):
            name = f"'{name}'"
        symbol = self._symbol(name, label, self.expansion.places.get(key, use))
        return symbol._replace(pattern=pattern, spelling=label)

    def _remark(self) -> None:
        draft, expansion = self.draft, self.expansion
        declared = [str(key) for key in draft.terminals if key in expansion.declared]
        if usual := usual_terminals(draft.terminals.values()):
            message = f"{usual[1]} and {usual[2]} are made from the indentation after {usual[0]}; see --indenter"
            place = next(symbol.span for symbol in draft.terminals.values() if symbol.name == usual[1])
            draft.diagnostics.append(note("declare", message, place))
            declared = [key for key in declared if draft.terminals[key].name not in usual]
        if declared:
            message = f"a post-lexer must supply {listing(declared)}; use --indenter or --token, or give token names"
            draft.diagnostics.append(note("declare", message, expansion.places[declared[0]]))
