"""Reads plain BNF and EBNF."""

from dataclasses import replace
from typing import NamedTuple

from grammar_tui.model.conventions import Conventions
from grammar_tui.model.diagnostics import Diagnostic, note
from grammar_tui.model.draft import Draft
from grammar_tui.model.grammar import Grammar, Settings
from grammar_tui.model.source import Source
from grammar_tui.notation.bnf import book_styles
from grammar_tui.notation.bnf.as_written import as_written
from grammar_tui.notation.bnf.compact import split_compact
from grammar_tui.notation.bnf.dialect import Dialect, choose_dialect, describe_choice
from grammar_tui.notation.bnf.directives import Directives
from grammar_tui.notation.bnf.layout import Layout
from grammar_tui.notation.bnf.lexeme import Kind, Lexeme, RawRule
from grammar_tui.notation.bnf.lowering import Lowering
from grammar_tui.notation.bnf.operators import Operators
from grammar_tui.notation.bnf.scanner import Scanner
from grammar_tui.notation.bnf.symbols import Symbols
from grammar_tui.notation.bnf.syntax import parse_rules
from grammar_tui.notation.files.pasting import inside_fences


class Prepared(NamedTuple):
    """A file whose rules are found, and in which every mark that is left is an operator."""

    lexemes: list[Lexeme]
    layout: Layout
    dialect: Dialect
    compact: Lexeme | None  # the first word that was split
    in_braces: bool


def prepare(draft: Draft, stated: str | None) -> Prepared:
    source, fenced = draft.source, inside_fences(draft.source.text, draft.diagnostics)
    text = book_styles.without_set_braces(fenced, draft.diagnostics)
    lexemes = Scanner(text).scan()
    layout = Layout(source, lexemes, draft.diagnostics)
    rules = layout.rules
    book_styles.slashes_as_bars(rules, draft.diagnostics)
    if stated != "bnf":
        book_styles.ellipses_as_repeats(rules)
    declared = {x.text for line in layout.directives for x in line if x.is_name}
    compact = split_compact(source, rules, declared)
    dialect = choose_dialect(rules, bool(layout.terminator), bool(compact), stated)
    choice = describe_choice(rules, dialect)
    if choice and not stated:
        draft.diagnostics.append(choice)
    if dialect.ebnf and (choice or stated or dialect.iso):
        draft.notation = "ebnf"
    if rules[0].arrow.mark in (":", "::") and stated != "bnf" and book_styles.opt_as_option(rules, draft.diagnostics):
        draft.notation = "ebnf"
    operators = Operators(source, rules, dialect)
    for rule in rules:
        operators.apply(rule)
    return Prepared(lexemes, layout, dialect, compact, text != fenced)


def read_bnf(source: Source, stated: str | None, start: str | None) -> Grammar:
    """`stated` is `bnf` or `ebnf` when an option or the extension says so."""
    draft = Draft(source, "bnf", settings=Settings(stated=stated))
    _, layout, _, compact, _ = prepare(draft, stated)
    rules = layout.rules
    draft.conventions = Conventions(writes_out_helpers=draft.notation == "ebnf", primes=True, implicit_terminals=True)
    draft.diagnostics += _surprising_terminals(rules)

    symbols = Symbols(draft, rules)
    directives = Directives(symbols, layout.directives)
    lowering = Lowering(symbols, directives.rule_precedence)
    lowering.lower(rules, parse_rules(source, rules))
    directives.apply_to_terminals()
    symbols.settle_names()
    draft.settings = replace(draft.settings, written=as_written(symbols, lowering.options))
    if compact:
        found = " ".join(symbol.label for symbol in draft.terminals.values())
        message = f"{compact.text} is read as several symbols, so the terminals are: {found}"
        draft.diagnostics.append(note("compact", f"{message}; quote a word to keep it whole", compact.span))
    grammar = draft.finish(draft.choose_start(start) if start else directives.start or rules[0].head.text)
    return replace(grammar, diagnostics=tuple(dict.fromkeys(grammar.diagnostics)))


def _surprising_terminals(rules: list[RawRule]) -> list[Diagnostic]:
    advice = {
        "#": "a comment needs two spaces before it",
        "//": "a comment needs two spaces before it",
        "||": "put a space between the bars for an empty alternative",
        "$": "the end marker and the start rule are added for you, so a book's own can be left out",
    }
    found = []
    for rule in rules:
        for lexeme in rule.body:
            if lexeme.kind is Kind.TERMINAL and lexeme.text in advice:
                message = f"{lexeme.text} is read as a terminal; {advice.pop(lexeme.text)}"
                found.append(note("terminal", message, lexeme.span))
    return found
