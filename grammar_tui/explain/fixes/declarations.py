"""Precedence declarations that may settle a problem's shift/reduce conflicts."""

from collections.abc import Iterator

from grammar_tui.explain.conflicts.model import Problem
from grammar_tui.explain.conflicts.problems import dangling, reduced_rules, shifted_items
from grammar_tui.model.draft import fresh_name
from grammar_tui.model.grammar import END, Grammar, Rule
from grammar_tui.model.words import listing
from grammar_tui.notation.editing.outline import Edit
from grammar_tui.notation.editing.syntax import Syntax
from grammar_tui.tables.lr.table import LRTable
from grammar_tui.transform.levels import PREFIX_LEVEL, Rank, operator_of, shape_of, usual_rank

Proposal = tuple[str, list[Edit]]


def declarations(syntax: Syntax, table: LRTable, problem: Problem) -> Iterator[Proposal]:
    grammar = table.grammar
    cells = [cell for cell in problem.cells if shifted_items(table, cell) and cell.column != END]
    cells = [cell for cell in cells if syntax.can_declare(grammar.symbols[cell.column])]
    rules = list({rule.number: rule for cell in cells for rule in reduced_rules(table, cell)}.values())
    tokens = list(dict.fromkeys(cell.column for cell in cells))
    if not cells or not syntax.has_precedence:
        return
    yield from _join_rule_levels(syntax, rules, tokens)
    operators = all(shape_of(rule)[1] for rule in rules) and not dangling(table, cells[0])
    if any(shape_of(rule)[1] for rule in rules) and not dangling(table, cells[0]):
        yield from _operators(syntax, [rule for rule in rules if shape_of(rule)[1]], tokens)
    if not any(grammar.symbols[rule.lhs].helper for rule in rules) and (grammar.precedences or not operators):
        yield _prefer_shift(syntax, rules, tokens, bool(dangling(table, cells[0])))


def _words(grammar: Grammar, tokens: list[int]) -> str:
    return listing([grammar.labels[token] for token in tokens], most=6)


def _new_name(grammar: Grammar, name: str) -> str:
    return fresh_name(name, {*grammar.names, *(precedence.label for precedence in grammar.precedences)}, "_")


def _join_rule_levels(syntax: Syntax, rules: list[Rule], tokens: list[int]) -> Iterator[Proposal]:
    """The rules have a %prec, but their operators were never declared."""
    grammar = syntax.grammar
    homes = {operator_of(grammar, rule): rule.prec for rule in rules if rule.prec and rule.prec.level}
    if joining := [token for token in tokens if token in homes and not grammar.symbols[token].precedence]:
        edits = [syntax.join_level(home, grammar.symbols[t]) for t in joining if (home := homes[t])]
        yield f"give {_words(grammar, joining)} the precedence of the rule that each stands in", edits


def _operators(syntax: Syntax, rules: list[Rule], tokens: list[int]) -> Iterator[Proposal]:
    grammar = syntax.grammar
    ranks: dict[str, Rank] = {}
    edits: list[Edit] = []
    # An operator that only ever is looked ahead at here, such as a postfix one, binds tightest.
    binary = {operator_of(grammar, rule) for rule in rules if all(shape_of(rule))}
    for token in tokens:
        if not grammar.symbols[token].precedence:
            ranks[grammar.symbols[token].spelling] = usual_rank(grammar, token) if token in binary else (99, "left")
    for rule in (rule for rule in rules if not grammar.precedence_of(rule)):
        last = grammar.last_terminal(rule)
        if (
            all(shape_of(rule))
            and last is not None
            and not rule.prec
            and grammar.settings.default_prec
            and syntax.can_declare(grammar.symbols[last])
        ):
            ranks.setdefault(grammar.symbols[last].spelling, usual_rank(grammar, last))
        else:
            prefix = not shape_of(rule)[0]
            name = _new_name(grammar, "PREFIX" if prefix else "APPLY")
            ranks[name] = (PREFIX_LEVEL, "right") if prefix else (99, "left")
            edits.append(syntax.set_prec(rule, name))
    levels = [(rank, [name for name in ranks if ranks[name] == rank]) for rank in sorted(set(ranks.values()))]
    if len(levels) == 1 and not grammar.precedences:
        (_, usual), names = levels[0]
        for side in (usual, "right" if usual == "left" else "left"):
            yield (
                f"make {listing(names)} {side}-associative",
                [*edits, syntax.declare([f"%{side} {' '.join(names)}"], False)],
            )
    elif levels:
        lines = [f"%{side} {' '.join(names)}" for (_, side), names in levels]
        order = ", then ".join(" ".join(names) if len(names) <= 8 else listing(names, most=6) for _, names in levels)
        if not grammar.precedences:
            yield f"declare the usual precedence, loosest first: {order}", [*edits, syntax.declare(lines, False)]
            return
        for loosest in (False, True):
            where = "more loosely" if loosest else "tighter"
            yield (
                f"declare {order} to bind {where} than the declared operators",
                [*edits, syntax.declare(lines, loosest)],
            )


def _prefer_shift(syntax: Syntax, rules: list[Rule], tokens: list[int], is_dangling: bool) -> Proposal:
    """Say in the file what the parser does anyway."""
    grammar = syntax.grammar
    name = _new_name(grammar, "LOWEST")
    unranked = [grammar.symbols[token].spelling for token in tokens if not grammar.symbols[token].precedence]
    lines = [f"%precedence {name}", *[f"%precedence {' '.join(unranked)}"] * bool(unranked)]
    edits = {rule.span: syntax.set_prec(rule, name) for rule in rules}
    words = _words(grammar, tokens)
    title = (
        f"declare that {words} goes to the nearest {grammar.labels[rules[0].rhs[0]]}"
        if is_dangling
        else f"declare that the parser shifts {words}"
    )
    return title, [*edits.values(), syntax.declare(lines, True)]
