"""Reads a file into the grammar that Menhir would build from it."""

from dataclasses import replace
from typing import cast

from grammar_tui.model.conventions import Conventions
from grammar_tui.model.diagnostics import SourceError, note, warning
from grammar_tui.model.draft import Draft, DraftRule, fresh_name
from grammar_tui.model.grammar import Associativity, Grammar, Pattern, Precedence, Settings, Symbol
from grammar_tui.model.source import NOWHERE, Source, Span
from grammar_tui.model.words import listing
from grammar_tui.notation.cursor import Word
from grammar_tui.notation.escapes import unescape
from grammar_tui.notation.menhir.expansion import Expansion, Production, Term
from grammar_tui.notation.menhir.inlining import inlined
from grammar_tui.notation.menhir.syntax import LEVELS, parse_file
from grammar_tui.notation.menhir.tree import Definition
from grammar_tui.notation.unproductive import noting_unproductive
from grammar_tui.properties.sets import Sets

MENHIR = Conventions("Menhir", settles_jointly=True, has_end_marker=False, names_in_any_case=True)
ENTRY = "%start"  # the nonterminal above several start symbols


def read_menhir(source: Source, start: str | None) -> Grammar:
    return Reader(source).grammar(start)


class Reader:
    def __init__(self, source: Source) -> None:
        self.source, self.file = source, parse_file(source)
        self.draft = Draft(source, "menhir", conventions=MENHIR, settings=Settings(method="ielr"))
        self.tokens: dict[str, Symbol] = {}
        self.aliases: dict[str, str] = {}
        self.levels: dict[str, Precedence] = {}
        self._read_tokens()
        self.tokens_elsewhere = not self.tokens
        self._read_levels()
        self.expansion = Expansion(source, self._definitions(), self._token, self.tokens)
        self.productions = inlined(source, self.expansion.nonterminals)

    def _declared(self, *directives: str) -> list[list[Word]]:
        return [[item.head for item in d.items] for d in self.file.declarations if d.directive.text in directives]

    def _refused(self, why: str, span: Span) -> None:
        self.draft.diagnostics.append(warning("refused", f"Menhir refuses this: {why}", span))

    def _read_tokens(self) -> None:
        for words in self._declared("%token"):
            name = None
            for word in words:
                if word.kind == "name":
                    name = word.text
                    self.tokens.setdefault(name, Symbol(name, name, word.span, name))
                elif name is None:
                    raise SourceError(self.source, word.span, "an alias must follow the name of its token")
                elif self.aliases.setdefault(word.text, name) != name:
                    raise SourceError(self.source, word.span, f"{word.text} is the alias of {self.aliases[word.text]}")
                elif text := unescape(word.text[1:-1]):
                    self.tokens[name] = self.tokens[name]._replace(
                        pattern=Pattern(text, declared=True), aliases=(name,)
                    )

    def _read_levels(self) -> None:
        for level, found in enumerate((d for d in self.file.declarations if d.directive.text in LEVELS), 1):
            for word in (item.head for item in found.items):
                name = self.aliases.get(word.text, word.text)
                if name in self.levels:
                    raise SourceError(self.source, word.span, f"{name} has a precedence already")
                side = cast("Associativity", found.directive.text[1:])
                self.levels[name] = Precedence(level, side, name, word.span)
        self.draft.precedences = list(self.levels.values())

    def _definitions(self) -> dict[str, Definition]:
        """ocamlyacc lets any rule come in pieces, and Menhir a public one."""
        rules: dict[str, Definition] = {}
        for found in self.file.definitions:
            name, span = found.name.text, found.name.span
            if name in self.tokens or name == "error":
                raise SourceError(self.source, span, f"{name} is a token, and cannot have a rule")
            if (first := rules.get(name)) is None:
                rules[name] = replace(found, branches=[*found.branches])
                continue
            if [word.text for word in first.parameters] != [word.text for word in found.parameters]:
                raise SourceError(self.source, span, f"{name} is defined already, with other parameters")
            if not (first.public and found.public):
                self._refused(f"{name} is defined twice, which only ocamlyacc allows without %public", span)
            first.branches += found.branches
        return rules

    def _token(self, word: Word) -> str | None:
        name = self.aliases.get(word.text, word.text)
        if name not in self.tokens and (name == "error" or (self.tokens_elsewhere and name[0].isupper())):
            self.tokens[name] = Symbol(name, name, word.span, name)
        return name if name in self.tokens else None

    def _starts(self) -> list[Term]:
        own, starts = self.expansion.own, []
        for word in (word for words in self._declared("%start") for word in words):
            term = own.get(word.text)
            if term is None:
                raise SourceError(self.source, word.span, f"no rule defines the start symbol {word.text}")
            if term.inline or term.wanted:
                raise SourceError(self.source, word.span, "a start symbol can have neither %inline nor parameters")
            starts.append(term)
        if not starts:
            starts = [term for term in own.values() if not term.inline and not term.wanted][:1]
            if not starts:
                raise SourceError(self.source, self.file.definitions[0].name.span, "no rule can be the start symbol")
            self._refused(f"there is no %start; {starts[0].name} is taken", starts[0].span)
        return list(dict.fromkeys(starts))

    def _rule(self, term: Term, production: Production) -> DraftRule:
        prec = None
        if production.prec:
            name, span = production.prec
            prec = self.levels.get(name) or Precedence(0, "precedence", name, span)
            if not prec.level and not (name in self.tokens or self.tokens_elsewhere):
                raise SourceError(self.source, span, f"{name} is in no precedence declaration")
        span = term.span if term.standard else production.branch.span
        return DraftRule(
            term, [used if used.definition else used.name for used in production.rhs], span, production.spans, prec
        )

    def grammar(self, start: str | None) -> Grammar:
        draft, starts = self.draft, self._starts()
        kept = sorted(
            (t for t in self.expansion.nonterminals if not t.inline), key=lambda t: (t.standard, t.span.start)
        )
        draft.nonterminals = {term: Symbol(term.name, term.label, term.span, term.name) for term in kept}
        # Between two reductions, the one written first is chosen.
        rules = [(term.standard, self._rule(term, found)) for term in kept for found in self.productions[term]]
        draft.rules = [rule for _, rule in sorted(rules, key=lambda pair: (pair[0], pair[1].span.start))]
        draft.terminals = {
            name: token._replace(precedence=self.levels.get(name)) for name, token in self.tokens.items()
        }
        draft.error_key = "error" if "error" in self.tokens else None
        if self.tokens_elsewhere and (guessed := [token for token in self.tokens.values() if token.name != "error"]):
            message = "there is no %token, so names in capitals are taken for tokens that another file declares"
            draft.diagnostics.append(warning("undefined", message, guessed[0].span))
        root = draft.choose_start(start) if start else starts[0] if len(starts) == 1 else self._entry(starts)
        grammar = draft.finish(root)
        sets = Sets(grammar)
        if not start:
            for term in (term for term in starts if grammar.by_name[term.name] not in sets.productive):
                message = f"the start symbol {term.label} derives no sentence: none of its derivations ever ends"
                raise SourceError(self.source, term.span, message)
        return noting_unproductive(grammar)

    def _entry(self, starts: list[Term]) -> str:
        """Each start symbol comes after a token of its own, as in ocamlyacc, so that no two meet in one state."""
        draft, taken = self.draft, {*self.tokens, *self.expansion.own, *self.levels}
        span = next(d.directive.span for d in self.file.declarations if d.directive.text == "%start")
        entries = tuple(fresh_name(f"START_{term.name}", taken, "_") for term in starts)
        draft.terminals.update((name, Symbol(name, name, NOWHERE, name)) for name in entries)
        draft.nonterminals = {ENTRY: Symbol(ENTRY, ENTRY, span, ENTRY), **draft.nonterminals}
        draft.rules[:0] = [
            DraftRule(ENTRY, [name, term], span, [span, span]) for name, term in zip(entries, starts, strict=True)
        ]
        draft.settings = replace(draft.settings, entries=entries)
        message = (
            f"a token such as {entries[0]} chooses among the start symbols {listing([t.name for t in starts], most=6)}"
            "; an input may leave it out, and --start takes one alone"
        )
        draft.diagnostics.append(note("start", message, span))
        return ENTRY
