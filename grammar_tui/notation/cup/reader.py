"""Reads a CUP file into the grammar that CUP would build from it."""

from dataclasses import replace
from difflib import get_close_matches

from grammar_tui.model.conventions import Conventions
from grammar_tui.model.diagnostics import warning
from grammar_tui.model.draft import Draft, DraftRule
from grammar_tui.model.grammar import Grammar, Helper, Precedence, Symbol
from grammar_tui.model.source import NOWHERE, Source, Span
from grammar_tui.notation.cup.syntax import Alternative, CupFile
from grammar_tui.notation.cursor import Word
from grammar_tui.notation.unproductive import noting_unproductive
from grammar_tui.notation.yacc.declarations import ASSOCIATIVITY

CUP = Conventions(
    "CUP",
    shifts_end=True,
    book_numbers=False,
    loses_without_level=("rule", "token"),
    shift_meets="the earliest rule",
    names_in_any_case=True,
)


def read_cup(source: Source, start: str | None) -> Grammar:
    return _Reader(CupFile(source)).read(start)


class _Reader:
    def __init__(self, file: CupFile) -> None:
        self.file, self.fault = file, file.words.fault
        self.draft = Draft(file.source, "cup", Symbol("EOF", "EOF", NOWHERE), error_key="error", conventions=CUP)
        self.draft.terminals["error"] = Symbol("error", "error", NOWHERE, "error")
        self.draft.diagnostics += file.diagnostics
        self.actions = 0

    def read(self, start: str | None) -> Grammar:
        file, draft = self.file, self.draft
        self._declare()
        self._rank()
        first = self._find(file.start or file.productions[0].head, "non terminal")
        defined: dict[str, Span] = {}
        for head, alternatives, _ in file.productions:
            defined.setdefault(self._find(head, "non terminal").name, head.span)
            for alternative in alternatives:
                self._rule(head.text, alternative)
        if file.start:
            draft.settings = replace(draft.settings, start_chosen=True)
            if first.name not in defined:
                raise self.fault(file.start, f"no rule defines the start symbol {first.name}")
        # In the order of their rules, each at its first one.
        declared, used = draft.nonterminals, {key for rule in draft.rules for key in rule.rhs}
        draft.nonterminals = {name: declared[name]._replace(span=span) for name, span in defined.items()}
        for key, symbol in declared.items():
            if key in used or key in defined:
                draft.nonterminals.setdefault(key, symbol)
            else:
                message = f"{key} is declared, but has no rule and is never used"
                draft.diagnostics.append(warning("undefined", message, symbol.span, symbol.name))
        return noting_unproductive(draft.finish(draft.choose_start(start) if start else first.name))

    def _declare(self) -> None:
        draft = self.draft
        for declaration in self.file.symbols:
            table = draft.terminals if declaration.kind == "terminal" else draft.nonterminals
            for word in declaration.names:
                if word.text in ("error", "EOF"):
                    raise self.fault(word, f"CUP declares {word.text} itself")
                if old := draft.terminals.get(word.text) or draft.nonterminals.get(word.text):
                    line = draft.source.line_of(old.span.start)
                    raise self.fault(word, f"{word.text} is already declared, on line {line}")
                table[word.text] = Symbol(word.text, word.text, word.span, word.text)

    def _rank(self) -> None:
        terminals = self.draft.terminals
        for level, declaration in enumerate(self.file.levels, 1):
            for word in declaration.names:
                symbol = self._find(word, "terminal")
                if symbol.precedence:
                    message = f"{word.text} already has a precedence; CUP takes this later one"
                    self.draft.diagnostics.append(warning("precedence", message, word.span, word.text))
                precedence = Precedence(level, ASSOCIATIVITY[f"%{declaration.kind}"], word.text, word.span)
                terminals[word.text] = symbol._replace(precedence=precedence)
        self.draft.precedences = [symbol.precedence for symbol in terminals.values() if symbol.precedence]
        self.draft.precedences.sort(key=lambda precedence: precedence.span)

    def _find(self, word: Word, kind: str = "") -> Symbol:
        terminals, nonterminals, name = self.draft.terminals, self.draft.nonterminals, word.text
        symbol = terminals.get(name) or nonterminals.get(name)
        if symbol is None:
            close = get_close_matches(name, [*map(str, terminals), *map(str, nonterminals)], 1, 0.65)
            kind = kind or ("terminal" if name.isupper() else "non terminal")
            advice = f"did you mean {close[0]}?" if close else f"add  {kind} {name};"
            raise self.fault(word, f"{name} is not declared; {'CUP adds it itself' if name == 'EOF' else advice}")
        if kind and (name in terminals) != (kind == "terminal"):
            raise self.fault(word, f"{name} must be a {kind} here")
        return symbol

    def _rule(self, lhs: str, alternative: Alternative) -> None:
        words = [part.word for part in alternative.body]
        rhs = [self._action(word.span) if word.kind == "CODE" else self._find(word).name for word in words]
        spans, after = [word.span for word in words], alternative.written.opener.end
        span = Span(spans[0].start, spans[-1].end) if spans else Span(after, after)
        self.draft.rules.append(DraftRule(lhs, rhs, span, spans, self._prec(alternative.prec)))

    def _action(self, span: Span) -> str:
        """A mid-rule action is an empty rule just before its own."""
        name = f"NT${self.actions}"
        self.actions += 1
        if name in self.draft.nonterminals or name in self.draft.terminals:
            raise self.fault(Word("CODE", "", span), f"CUP needs the name {name} for this action")
        self.draft.nonterminals[name] = Symbol(name, name, span, name, helper=Helper.ACTION)
        self.draft.rules.append(DraftRule(name, [], span, []))
        return name

    def _prec(self, word: Word | None) -> Precedence | None:
        if word is None:
            return None
        precedence, is_token = self._find(word).precedence, word.text in self.draft.terminals
        if precedence is None:
            message = "is in no precedence declaration, so this %prec gives the rule none"
            message = f"{word.text} {message if is_token else 'is no terminal, so CUP ignores this %prec'}"
            self.draft.diagnostics.append(warning("precedence", message, word.span, word.text))
        return precedence or (Precedence(0, "precedence", word.text, word.span) if is_token else None)
