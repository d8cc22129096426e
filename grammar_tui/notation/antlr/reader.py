"""Reads the parser rules of an ANTLR grammar, and chooses the one to start from."""

from dataclasses import replace

from grammar_tui.model.conventions import Conventions
from grammar_tui.model.diagnostics import note
from grammar_tui.model.draft import Draft
from grammar_tui.model.grammar import Grammar, Settings
from grammar_tui.model.source import Source
from grammar_tui.notation.antlr.lowering import Lowering
from grammar_tui.notation.antlr.syntax.family import load_family
from grammar_tui.notation.antlr.syntax.tree import EOF, Ref, Rule, elements_in
from grammar_tui.notation.antlr.warnings import about_code, about_rules, about_tokens
from grammar_tui.notation.helper_labels import shorten_helpers
from grammar_tui.notation.limits import check_symbols
from grammar_tui.notation.notation import Asked
from grammar_tui.properties.digraph import reachable

ANTLR = Conventions(
    "ANTLR", general_method="allstar", accepts_prefix=True, end_token=EOF, shapes_trees=True, binary_texts=True
)
MOST_STARTS = 50  # that are compared


def read_antlr(source: Source, asked: Asked) -> Grammar:
    family = load_family(source, asked.import_paths, asked.lexer_file)
    settings = Settings(import_paths=asked.import_paths, lexer_file=asked.lexer_file, other_files=family.other_files)
    draft = Draft(family.parser.root.source, "antlr", settings=settings)
    draft.conventions, lowering = ANTLR, Lowering(draft, family)
    lowering.lower()
    shorten_helpers(draft)
    draft.diagnostics += [*family.diagnostics, *about_code(lowering), *about_tokens(lowering)]
    if asked.start:
        start = draft.choose_start(asked.start)
    else:
        start, why = _likely_start(list(family.parser.rules.values()))
        message = f"the start rule is {start}, {why}; --start chooses another"
        draft.diagnostics.append(note("start", message, draft.nonterminals[start].span))
    grammar = draft.finish(start)
    check_symbols(grammar)
    return replace(grammar, diagnostics=tuple(dict.fromkeys((*grammar.diagnostics, *about_rules(grammar)))))


def _likely_start(rules: list[Rule]) -> tuple[str, str]:
    """ANTLR has none: a program calls whichever it likes."""
    numbers = {rule.name: number for number, rule in enumerate(rules)}
    names = [{e.atom.name for e in elements_in(rule.alternatives) if isinstance(e.atom, Ref)} for rule in rules]
    edges = [[numbers[name] for name in row if name in numbers] for row in names]
    used = {callee for caller, row in enumerate(edges) for callee in row if callee != caller}
    unused = [number for number in range(len(rules)) if number not in used]
    if ending := [number for number in unused if EOF in names[number]]:
        return rules[ending[0]].name, "the first that has EOF and that no other uses"
    best = max([0, *unused[:MOST_STARTS]], key=lambda number: len(reachable(edges, number)))
    return rules[best].name, "which reaches most rules" if best else "the first"
