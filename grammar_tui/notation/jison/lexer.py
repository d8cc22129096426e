"""Jison's lexer: the first rule that matches, or under `%options flex` the longest match."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from grammar_tui.lexing.lexer import IGNORED, Lexer, LexPattern, LexRule, Offer, Setting, ordered_pattern, stray_end
from grammar_tui.lexing.overrides import overrides_of
from grammar_tui.lexing.tokens import UNKNOWN, Tokens, check_length
from grammar_tui.lexing.watchdog import Watch, watchdog
from grammar_tui.model.diagnostics import GrammarTuiError, SourceError
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.model.source import NOWHERE, Source, Span
from grammar_tui.model.words import shorten, visible
from grammar_tui.notation.files.decoding import load_source
from grammar_tui.notation.files.pasting import as_read
from grammar_tui.notation.flex.files import NO_FILE, files_beside
from grammar_tui.notation.jison.actions import Way, in_form
from grammar_tui.notation.jison.javascript import unescaped
from grammar_tui.notation.jison.lex_file import LexFile, Rule
from grammar_tui.notation.jison.patterns import BadPattern, compiled
from grammar_tui.notation.jison.syntax import JisonFile

MAX_STANDSTILL = 1_000  # matches at one place
MOST_DOUBTS = 20  # that are named


def chosen_lexer(setting: Setting) -> Lexer:
    """The file that the user names, or the grammar's own section, or a file beside it, or a guess."""
    from grammar_tui.notation.yacc.guessing import guessed_lexer

    grammar, named, notes = setting.grammar, setting.options.file, []
    if named not in (None, NO_FILE):
        source = load_source(str(named), setting.options.encoding)
        section = re.search(r"(?ms)^%lex\b(.*)^/lex", source.text) if "\n/lex" in source.text else None
        return JisonLexer(setting, LexFile(source, Span(*section.span(1)) if section else None))
    try:
        read = replace(grammar.source, text=as_read(grammar))
        if named is None and (span := JisonFile(read).lex):
            return JisonLexer(setting, LexFile(read, span))
        if named is None and (path := _beside(grammar.source.path)):
            lexer = JisonLexer(setting, LexFile(load_source(str(path))))
            lexer.notes.insert(0, f"The text is cut by {path.name}, which stands beside the grammar.")
            return lexer
    except GrammarTuiError as error:
        notes.append(f"Jison's lexer is not used. {error}.")
    guessed = guessed_lexer(setting)
    guessed.notes[:0] = notes
    return guessed


def _beside(path: str | None) -> Path | None:
    """The one with the grammar's name, or else the only one."""
    found = files_beside(path, (".jisonlex",))
    found = [file for file in found if file.stem == Path(path or "").stem] or found
    return found[0] if len(found) == 1 else None


class _Step(NamedTuple):
    """What one way through an action makes of a match."""

    offer: Offer
    more: bool = False  # the next match is added to this text
    fault: str = ""


class JisonLexer(Lexer):
    """A mode is a stack of start conditions, held as its top and the mode below."""

    exact = True
    takes_overrides = True

    def __init__(self, setting: Setting, file: LexFile) -> None:
        super().__init__(setting)
        self.file, self.longest = file, "flex" in file.options
        self.kinds = {self.grammar.names[terminal]: terminal for terminal in self.grammar.terminals} | {"$end": END}
        self.modes, self._numbers = [("INITIAL", 0)], dict[tuple[str, int], int]()
        self.rules = [(self._compiled(rule), rule, self._shown(rule.span)) for rule in file.rules]
        doubts = [(shown, way.doubt) for _, rule, shown in self.rules for way in rule.ways if way.doubt]
        named = [f"{self._place(shown)} is not understood: {doubt}." for shown, doubt in dict(doubts).items()]
        self.notes += named[:MOST_DOUBTS] + ["More rules are not understood."] * (len(named) > MOST_DOUBTS)
        self._overrule()
        if self.longest:  # Jison adds a rule that prints and skips any other character
            self.rules.append((compiled(".", False), Rule([], ".", NOWHERE, [Way()]), LexRule(".")))
        self._active: dict[str, list[tuple[re.Pattern[str], Rule, LexRule]]] = {}

    def _overrule(self) -> None:
        """An option's pattern takes the place of the rules that return just its token, or else comes first."""
        first = []
        for kind, regex, shown in overrides_of(self):
            name = None if kind == IGNORED else self.grammar.names[kind]
            new = regex, Rule([], "", NOWHERE, [Way(token=name)]), shown
            places = [
                at for at, (_, rule, _) in enumerate(self.rules) if name and {w.token for w in rule.ways} == {name}
            ]
            if not places:
                first.append(new)
                continue
            old = self.rules[places[0]][1]
            for at in reversed(places):
                if self.rules[at][2].source:  # and not an earlier option
                    del self.rules[at]
            self.rules.insert(places[0], (regex, old, shown) if len(places) == 1 else new)
        self.rules[:0] = first

    def _compiled(self, rule: Rule) -> re.Pattern[str]:
        report("lexer rules", rule.span.start)
        try:
            return compiled(rule.regex, "case-insensitive" in self.file.options)
        except BadPattern as error:
            raise SourceError(self.file.source, rule.span, f"this is no regular expression: {error}") from None

    def _shown(self, span: Span) -> LexRule:
        return LexRule(self.file.source.slice(span), self.file.source, span)

    def _place(self, rule: LexRule) -> str:
        source = self.file.source
        line = source.line_of(rule.span.start)
        return f"The rule {visible(shorten(rule.pattern, 30))} at {Path(source.name).name}:{line}"

    def _matches(self, text: str, position: int, watch: Watch, mode: int) -> Iterator[tuple[int, Rule, LexRule]]:
        top = self.modes[mode][0]
        if top not in self._active:
            wanted, inclusive = {top, "*"}, self.file.inclusive.get(top)
            self._active[top] = [
                r for r in self.rules if wanted & {*r[1].conditions} or (inclusive and not r[1].conditions)
            ]
        for pattern, rule, shown in self._active[top]:
            if match := watch.match(pattern, text, position):
                yield match.end(), rule, shown

    def _steps(self, rule: Rule, shown: LexRule, text: str, span: Span, mode: int) -> list[_Step]:
        matched, top = text[span.start : span.end], self.modes[mode][0]
        return [
            self._step(way, shown, matched, span.start, mode)
            for way in rule.ways
            if all(((top if s == "state" else in_form(matched, s)) == value) == equal for s, value, equal in way.tests)
        ]

    def _step(self, way: Way, shown: LexRule, matched: str, start: int, mode: int) -> _Step:
        more, fault = False, ""
        for method, argument in way.calls:
            if method in ("begin", "pushState"):
                if argument not in self.file.inclusive:
                    fault = f"enters the start condition {visible(argument)}, which is not declared"
                    continue
                key = argument, mode
                mode = self._numbers.setdefault(key, len(self.modes))
                self.modes += [key] * (mode == len(self.modes))
            elif method == "popState":
                mode = self.modes[mode][1]
            elif method == "less":
                matched = matched[: int(argument)]
            elif method == "unput":
                fault = (
                    fault if matched.endswith(argument) else "puts back other text than it took, which is not followed"
                )
                matched = matched.removesuffix(argument)
            more |= method == "more"
        name = in_form(matched, way.form) if way.form else way.token
        kind = (
            self.kinds.get(name, self.kinds.get(unescaped(name), UNKNOWN) if way.token else UNKNOWN)
            if name
            else IGNORED
        )
        if way.fails:
            fault = f"is not understood: {way.doubt}" if way.doubt else "throws an error"
        elif kind == UNKNOWN:
            fault = f"returns {visible(shorten(name or '', 30))}, which is no token of the grammar"
        offer = Offer(start + len(matched), UNKNOWN if fault else kind, shown, mode)
        return _Step(offer, more, fault and f"{self._place(shown)} {fault}")

    def offers(self, text: str, position: int, watch: Watch, mode: int = 0) -> list[Offer]:
        found = (
            step.offer
            for end, rule, shown in self._matches(text, position, watch, mode)
            for step in self._steps(rule, shown, text, Span(position, end), mode)
        )
        return [offer._replace(kind=UNKNOWN) if offer.kind == END else offer for offer in dict.fromkeys(found)]

    def in_order(self) -> list[LexPattern]:
        """A rule with start conditions may have its turn elsewhere, and `reject` gives the next rule one."""
        return [
            ordered_pattern(self.kinds.get(rule.ways[0].token or "", UNKNOWN) if rule.ways else UNKNOWN, regex, shown)
            for regex, rule, shown in self.rules
            if not rule.conditions and "backtrack_lexer" not in self.file.options
        ]

    def remedy(self, loser: Offer, winner: Offer, text: str) -> str:
        if loser.rule == winner.rule or not (loser.rule.source and winner.rule.source):
            return ""
        return "" if self.longest and loser.end < winner.end else "Move its rule above the other"

    def why_lost(self, loser: Offer, winner: Offer) -> str:
        if loser.rule == winner.rule:
            return "the action may return either"
        return super().why_lost(loser, winner) if self.longest else "Jison takes the first rule that matches"

    def cut(self, source: Source) -> Tokens:
        tokens, text, context = Tokens(source, notes=list(self.notes)), source.text, self.context()
        position = start = mode = fed = still = reached = 0
        with watchdog(tokens) as watch:
            while True:
                watch.reach(position)
                matches = self._matches(text, position, watch, mode)
                best = max(matches, key=lambda match: match[0], default=None) if self.longest else next(matches, None)
                watch.rest()
                if best:
                    steps = self._steps(best[1], best[2], text, Span(start, best[0]), mode)
                elif position < len(text):
                    steps = [_Step(Offer(stray_end(text, position), UNKNOWN, LexRule(""), mode))]
                else:
                    break
                if len(steps) > 1:  # only now must the parser catch up
                    for kind in tokens.kinds[fed:]:
                        context.feed(kind)
                    fed, allowed = len(tokens), context.allowed
                    steps.sort(key=lambda s: (s.offer.kind < 0 or not allowed >> s.offer.kind & 1, bool(s.fault)))
                (end, kind, shown, after), more, fault = steps[0]
                still, reached = still + 1 if end <= reached else 0, max(end, reached)
                if kind == END:
                    break
                if still > MAX_STANDSTILL:
                    message = f"{self._place(shown)} takes no text, so the lexer never gets past this place"
                    raise SourceError(source, Span(position, position + 1), message)
                if kind != IGNORED:
                    if fault:
                        tokens.faults[len(tokens)] = fault[0].lower() + fault[1:]
                    tokens.add(kind, start, end)
                    tokens.modes.append(mode)
                if position >= len(text):  # Jison tries its rules once at the end
                    break
                position, start, mode = end, start if more else end, after
        return check_length(tokens)
