"""Reads a Jison file into the grammar that Jison would build from it.

Quotes mean nothing: 'x' and x are one symbol, and it is a token unless it has a rule.
"""

import re
from collections import Counter
from dataclasses import replace

from grammar_tui.model.conventions import Conventions
from grammar_tui.model.diagnostics import SourceError, warning
from grammar_tui.model.draft import Draft, DraftRule, fresh_name
from grammar_tui.model.grammar import Grammar, Helper, Pattern, Precedence, Symbol
from grammar_tui.model.source import NOWHERE, Source, Span
from grammar_tui.model.words import shorten, visible
from grammar_tui.model.written import MAX_DEPTH, Part, Written
from grammar_tui.notation.cursor import Word
from grammar_tui.notation.helper_labels import shorten_helpers
from grammar_tui.notation.jison.javascript import unescaped
from grammar_tui.notation.jison.lex_file import LexFile
from grammar_tui.notation.jison.syntax import Alternative, JisonFile, Term
from grammar_tui.notation.unproductive import noting_unproductive
from grammar_tui.notation.yacc.declarations import ASSOCIATIVITY

JISON = Conventions(
    "Jison", shift_meets="each reduction", mixes_lookaheads=True, implicit_terminals=True, names_in_any_case=True
)
# With the word in Jison's name for each. Both loops share one count.
_HELPERS = {
    "": (Helper.GROUP, "group"),
    "?": (Helper.OPTION, "option"),
    "*": (Helper.STAR, "repetition"),
    "+": (Helper.PLUS, "repetition_plus"),
}

Placed = list[tuple[str, Span]]


def read_jison(source: Source, start: str | None) -> Grammar:
    return _Reader(JisonFile(source)).read(start)


class _Reader:
    def __init__(self, file: JisonFile) -> None:
        self.file = file
        self.draft = Draft(file.source, "jison", Symbol("$end", "$end", NOWHERE), conventions=JISON)
        self.draft.diagnostics += file.diagnostics
        self.levels: dict[str, Precedence] = {}
        self.helper_rules: list[DraftRule] = []
        self.counts: Counter[tuple[str, str]] = Counter()
        self.names = {word.text for word in file.words.words if word.kind in ("ID", "STRING")} | {"error"}
        self.labels: Counter[str] = Counter()

    def read(self, start: str | None) -> Grammar:
        file, draft = self.file, self.draft
        groups: dict[str, list[Alternative]] = {}  # Jison puts the rules of one name together
        for head, alternatives, _ in file.productions:
            draft.nonterminals.setdefault(head.text, Symbol(head.text, head.text, head.span, head.text))
            groups.setdefault(head.text, []).extend(alternatives)
        for level, (directive, names) in enumerate(file.levels, 1):
            for word in names:
                if word.text in self.levels:
                    self._warn(
                        "precedence", f"{visible(word.text)} already has a precedence; Jison takes this one", word
                    )
                self.levels[word.text] = Precedence(level, ASSOCIATIVITY[directive.kind], visible(word.text), word.span)
        draft.precedences = sorted(self.levels.values(), key=lambda precedence: precedence.span)
        if "error" not in groups:
            draft.error_key = "error"
            draft.terminals["error"] = Symbol("error", "error", NOWHERE, "error", precedence=self.levels.get("error"))
        written = [self._alternative(name, one) for name, alternatives in groups.items() for one in alternatives]
        draft.rules += self.helper_rules
        shorten_helpers(draft)
        if any(term.sign or term.choices for group in groups.values() for one in group for term in one.terms):
            draft.settings = replace(draft.settings, written=tuple(filter(None, written)))
        first = file.start or file.productions[0].head
        if first.text not in groups:
            raise file.words.fault(first, f"no rule defines the start symbol {first.text}")
        draft.settings = replace(draft.settings, start_chosen=bool(file.start))
        self._check_lexer()
        return noting_unproductive(draft.finish(draft.choose_start(start) if start else first.text))

    def _warn(self, code: str, message: str, word: Word) -> None:
        self.draft.diagnostics.append(warning(code, message, word.span))

    def _check_lexer(self) -> None:
        """A fault there leaves the tables as they are."""
        try:
            self.draft.diagnostics += LexFile(self.file.source, self.file.lex).diagnostics if self.file.lex else []
        except SourceError as error:
            self.draft.diagnostics.append(warning("lexer", f"the lexer is not used: {error.message}", error.span))

    def _alternative(self, lhs: str, alternative: Alternative) -> Written | None:
        terms, after = alternative.terms, alternative.written.opener.end
        span = Span(terms[0].span.start, terms[-1].span.end) if terms else Span(after, after)
        prec = alternative.prec and self.levels.get(alternative.prec.text)
        if alternative.prec and not prec:
            message = f"{visible(alternative.prec.text)} is in no precedence declaration, so Jison ignores this %prec"
            self._warn("precedence", message, alternative.prec)
        self.draft.rules.append(self._rule(lhs, self._sequence(terms, lhs), span, prec))
        parts = self._parts(terms, 0) if self.file.ebnf else None
        return None if parts is None else Written(span, parts)

    def _rule(self, lhs: str, placed: Placed, span: Span, prec: Precedence | None = None) -> DraftRule:
        """A rule has the level of its first token that has one. Where yacc would take another, it gets a %prec."""
        ranks = [self.levels.get(name) for name, _ in placed if name in self.draft.terminals]
        first = next(filter(None, ranks), None)
        if not prec and first and not (ranks[-1] and ranks[-1].level == first.level):
            prec = first
        return DraftRule(lhs, [name for name, _ in placed], span, [where for _, where in placed], prec)

    def _sequence(self, terms: list[Term], owner: str) -> Placed:
        return [one for term in terms for one in self._term(term, owner, term.sign)]

    def _term(self, term: Term, owner: str, sign: str) -> Placed:
        """Each operator gets a helper of its own, even where two read alike."""
        if not sign and term.word:
            return [(self._symbol(term.word, name), term.word.span) for name in self._split(term.word)]
        if not sign and len(term.choices) == 1:
            return self._sequence(term.choices[0], owner)
        kind, word = _HELPERS[sign]
        counter = owner, word.removesuffix("_plus")
        name = fresh_name(f"{shorten(owner, 200)}_{word}{self.counts[counter]}", self.names, "_")
        self.counts[counter] += 1
        span = term.span if sign or not term.sign else Span(term.span.start, term.span.end - 1)
        if sign:
            once = self._term(term, name, "")
            again = [(name, span), *once]
            bodies = {"?": [[], once], "*": [[], again], "+": [once, again]}[sign]
        else:
            bodies = [self._sequence(choice, name) for choice in term.choices]
        text = visible(" ".join(self.file.source.slice(span).split()))
        self.labels[text] += 1
        label = text if self.labels[text] == 1 else f"{text}·{self.labels[text]}"
        self.draft.nonterminals[name] = Symbol(name, label, span, text, helper=kind)
        self.helper_rules += [self._rule(name, body, span) for body in bodies]
        return [(name, span)]

    def _split(self, word: Word) -> list[str]:
        if " " in word.text:
            self._warn("character", "Jison cuts a quoted name at its spaces, into several symbols", word)
        return [name for name in word.text.split(" ") if name]

    def _symbol(self, word: Word, name: str) -> str:
        draft = self.draft
        if name in ("$end", "$accept"):
            raise self.file.words.fault(word, f"{name} is Jison's own symbol; have the lexer return EOF instead")
        if name not in draft.nonterminals and name not in draft.terminals:
            quote = draft.source.text[word.span.start] * (word.kind == "STRING")
            pattern = Pattern(unescaped(name)) if quote and not re.fullmatch(r"[A-Z][A-Z0-9_]+", name) else None
            draft.terminals[name] = Symbol(
                name,
                visible(name),
                word.span,
                quote + name + quote,
                pattern if pattern and pattern.value else None,
                precedence=self.levels.get(name),
            )
        return name

    def _parts(self, terms: list[Term], depth: int) -> list[Part] | None:
        """None if the brackets are too deep to be shown as written."""
        parts = []
        for term in terms:
            if term.word:
                part = Part("symbol", visible(self.file.source.slice(term.word.span)), term.word.text)
            else:
                choices = [self._parts(choice, depth + 2) if depth < MAX_DEPTH else None for choice in term.choices]
                if None in choices:
                    return None
                part = Part("group", "(", close=")", choices=[choice or [] for choice in choices])
            if term.sign:
                part = Part("loop", close=term.sign, choices=[[part]], optional=term.sign != "+")
                part.kind = "option" if term.sign == "?" else "loop"
            parts.append(part)
        return parts
