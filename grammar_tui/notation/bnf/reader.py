"""Reads plain BNF and EBNF under one set of guesses."""

from dataclasses import replace
from typing import NamedTuple

from grammar_tui.model.conventions import Conventions
from grammar_tui.model.diagnostics import Diagnostic, SourceError, note
from grammar_tui.model.draft import Draft
from grammar_tui.model.grammar import Grammar, Settings
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.as_written import as_written
from grammar_tui.notation.bnf.attempt import Attempt
from grammar_tui.notation.bnf.directives import Directives
from grammar_tui.notation.bnf.doubts import find_doubts
from grammar_tui.notation.bnf.finding.arrows import put_arrows
from grammar_tui.notation.bnf.finding.declarations import listed_terminals, named_start
from grammar_tui.notation.bnf.finding.layout import Layout
from grammar_tui.notation.bnf.finding.leftovers import account
from grammar_tui.notation.bnf.finding.scanning import sifted_lines
from grammar_tui.notation.bnf.habits import book_styles
from grammar_tui.notation.bnf.habits.actions import drop_actions
from grammar_tui.notation.bnf.habits.bars import LINES, choose_bars
from grammar_tui.notation.bnf.habits.compact import split_compact, split_names
from grammar_tui.notation.bnf.habits.descriptions import join_descriptions
from grammar_tui.notation.bnf.habits.dialect import Dialect, choose_dialect, describe_choice
from grammar_tui.notation.bnf.habits.empty import choose_empty, mark_empty
from grammar_tui.notation.bnf.habits.linguistics import read_as_linguists_do
from grammar_tui.notation.bnf.habits.namesakes import settle_namesakes
from grammar_tui.notation.bnf.habits.ranges import read_enumerations, read_ranges
from grammar_tui.notation.bnf.habits.regexes import join_regexes
from grammar_tui.notation.bnf.habits.separators import drop_separators
from grammar_tui.notation.bnf.habits.words import join_signed_words, join_valued_tokens, read_subscripts
from grammar_tui.notation.bnf.lexeme import Kind, Lexeme, RawRule
from grammar_tui.notation.bnf.lowering import Lowering
from grammar_tui.notation.bnf.markup.sets import drop_set_braces
from grammar_tui.notation.bnf.markup.unwrapping import unwrap
from grammar_tui.notation.bnf.markup.wrappers import unwrap_names
from grammar_tui.notation.bnf.operators import Operators
from grammar_tui.notation.bnf.symbols import Symbols
from grammar_tui.notation.bnf.syntax import parse_rules
from grammar_tui.notation.notation import Asked


class Prepared(NamedTuple):
    """A file whose rules are found, and in which every mark that is left is an operator. Positions are the file's."""

    lexemes: list[Lexeme]
    layout: Layout
    dialect: Dialect
    compact: Lexeme | None  # the first word that was split
    in_braces: bool
    notation: str
    start: str | None  # as the text around the rules names it


def again(grammar: Grammar) -> Attempt:
    """The attempt that gave this grammar."""
    settings = grammar.settings
    return Attempt(
        grammar.source, dict(settings.answers), {g.question: g.answer for g in settings.guesses if g.searched}
    )


def prepare(attempt: Attempt, stated: str | None) -> Prepared:
    unwrap(attempt)
    in_braces = drop_set_braces(attempt)
    put_arrows(attempt)
    unwrap_names(attempt)
    drop_actions(attempt)
    lines = sifted_lines(attempt)
    join_regexes(attempt, lines)
    join_descriptions(attempt, lines)
    remarks: list[Diagnostic] = []
    try:
        layout = Layout(lines, remarks)
        rules = layout.rules
        choose_bars(attempt, layout)
        if stated != "bnf":
            book_styles.ellipses_as_repeats(rules)
        linguistic = stated != "bnf" and read_as_linguists_do(attempt, rules)
        declared = attempt.whole | {x.text for line in layout.directives for x in line if x.is_name}
        listed = listed_terminals(attempt, rules)
        read_enumerations(attempt, rules)
        join_valued_tokens(rules)
        drop_separators(attempt, rules, listed)
        empty = choose_empty(attempt, rules, declared, listed)
        compact = split_compact(attempt, rules, declared | listed | {empty})
        split_names(attempt, rules)
        if not compact:
            read_subscripts(attempt, rules)
        dialect = choose_dialect(
            attempt, rules, bool(layout.terminator), bool(compact), "ebnf" if linguistic else stated
        )
        choice = describe_choice(rules, dialect)
        remarks += [choice] if choice and not stated and "operators" not in attempt.given else []
        ebnf = dialect.ebnf and bool(choice or stated or dialect.iso)
        if stated != "bnf":
            standard = rules[0].arrow.mark in (":", "::") or attempt.guesses["bar"].answer == LINES
            ebnf |= book_styles.opt_as_option(rules, standard, remarks)
        settle_namesakes(attempt, rules)
        join_signed_words(rules)
        read_ranges(attempt, rules, dialect.strict)
        operators = Operators(lines.source, rules, dialect)
        for rule in rules:
            operators.apply(rule)
        mark_empty(attempt, rules, empty)
    except SourceError as fault:
        raise attempt.error(fault.span, fault.message) if fault.source is lines.source else fault from None
    for remark in remarks:
        attempt.say(remark)
    if attempt.plain.moved:
        _move_to_file(attempt, lines.lexemes, rules)
    start = named_start(attempt, rules)
    return Prepared(lines.lexemes, layout, dialect, compact, in_braces, "ebnf" if ebnf else "bnf", start)


def _move_to_file(attempt: Attempt, scanned: list[Lexeme], rules: list[RawRule]) -> None:
    in_file = attempt.plain.in_file
    for lexeme in {id(x): x for part in (scanned, *([r.head, r.arrow, *r.body] for r in rules)) for x in part}.values():
        lexeme.start, lexeme.end = in_file(lexeme.span)
        lexeme.line = attempt.source.line_of(lexeme.start)
    for rule in rules:
        rule.end = in_file(Span(rule.end, rule.end)).end


def read_once(attempt: Attempt, stated: str | None, asked: Asked) -> Grammar:
    """`stated` is `bnf` or `ebnf` when an option or the extension says so."""
    lexemes, layout, _, compact, _, notation, named = prepare(attempt, stated)
    source, rules, start = attempt.source, layout.rules, asked.start
    skipped = account(attempt, lexemes, rules)
    find_doubts(attempt, rules)
    settings = Settings(stated=stated, answers=asked.answers, guesses=tuple(attempt.guesses.values()), skipped=skipped)
    draft = Draft(
        source, notation, settings=settings, diagnostics=[*attempt.diagnostics, *_surprising_terminals(rules)]
    )
    draft.conventions = Conventions(writes_out_helpers=notation == "ebnf", primes=True, implicit_terminals=True)

    symbols = Symbols(draft, rules, attempt.plain)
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
    grammar = draft.finish(draft.choose_start(start) if start else directives.start or named or rules[0].head.text)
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
