"""Names the usual causes of LR conflicts, and audits precedence declarations."""

from collections.abc import Iterator

from grammar_tui.explain.conflicts.liveness import Liveness
from grammar_tui.explain.facts import Cell, LineFact, Reason
from grammar_tui.explain.why.lr import declared, moved_items
from grammar_tui.model.grammar import Grammar, Helper, Precedence, Rule
from grammar_tui.model.words import count, listing
from grammar_tui.properties.digraph import reachable
from grammar_tui.tables.lr.actions import settle
from grammar_tui.tables.lr.joint import cannot_rank
from grammar_tui.tables.lr.table import LRTable


def reduced_rules(table: LRTable, cell: Cell) -> list[Rule]:
    return [table.grammar.rules[a.target] for a in table.actions(cell.row, cell.column) if a.kind == "reduce"]


def shifted_items(table: LRTable, cell: Cell) -> list[tuple[Rule, int]]:
    if not table.shifts[cell.row] >> cell.column & 1:
        return []
    return [table.automaton.items.split(item) for item in moved_items(table.automaton, cell.row, cell.column)]


def stops_menhir(table: object) -> bool:
    """Whether a cell has reductions that it cannot choose between."""
    if not isinstance(table, LRTable) or not table.grammar.conventions.settles_jointly:
        return False
    cells = (Cell(state, terminal) for state, terminal in table.conflicts() if not table.shifts[state] >> terminal & 1)
    return any(cannot_rank(table.grammar, reduced_rules(table, cell)) for cell in cells)


def dangling(table: LRTable, cell: Cell) -> tuple[Rule, Rule] | None:
    """The short and the long rule, where one is the other with an optional tail that may belong to an outer one."""
    grammar = table.grammar
    items = table.automaton.items
    for short in reduced_rules(table, cell) if shifted_items(table, cell) else ():
        if len(short.rhs) < 2 or short.rhs[0] == short.lhs:
            continue
        for item in table.automaton.kernels[cell.row]:
            long, dot = items.split(item)
            if long.rhs[:dot] == short.rhs and items.rest[item][0] >> cell.column & 1 and _nests(grammar, short):
                return short, long
    return None


def _nests(grammar: Grammar, rule: Rule) -> bool:
    """Whether the rule can end in another of its kind, and not just in an operand like its first symbol."""
    return rule.rhs[0] != rule.rhs[-1] and rule.lhs in reachable(grammar.last_symbols, rule.rhs[-1])


def ranked_rule(table: LRTable, cell: Cell) -> Rule | None:
    """The rule to reduce, if the choice is between operators of one nonterminal, which ANTLR ranks by their order."""
    grammar, items = table.grammar, table.automaton.items
    if grammar.conventions.general_method != "allstar":
        return None
    rules = reduced_rules(table, cell)
    if len(rules) != 1 or len((rule := rules[0]).rhs) < 2 or rule.rhs[-1] != rule.lhs:
        return None
    going = [items.split(item) for item in table.automaton.kernels[cell.row] if items.rest[item][0] >> cell.column & 1]
    operators = going and all(dot == 1 and other.lhs == other.rhs[0] == rule.lhs for other, dot in going)
    return rule if operators and not grammar.symbols[rule.lhs].helper else None


def only_ranks(table: LRTable, cell: Cell) -> bool:
    """Whether both actions read the same operator next: nothing else that follows an operand begins with the token."""
    if (ranked := ranked_rule(table, cell)) is None:
        return False
    sets = table.automaton.items.sets
    for rule, dot in table.grammar.uses[ranked.lhs]:
        rest = rule.rhs[dot + 1 :]
        if rule.lhs == ranked.lhs and not (dot and rest):
            continue
        masks = [sets.first[symbol] for symbol in sets.leading(rest)]
        if any(mask >> cell.column & 1 for mask in masks + [sets.follow[rule.lhs]] * sets.all_nullable(rest)):
            return False
    return True


def usual_causes(table: LRTable, cell: Cell) -> Iterator[Reason]:
    grammar, sets = table.grammar, table.automaton.items.sets
    labels, token = grammar.labels, grammar.labels[cell.column]
    rules, shifted = reduced_rules(table, cell), shifted_items(table, cell)
    if pair := dangling(table, cell):
        text = f"A dangling {token}: when one {labels[pair[0].rhs[0]]} stands inside another, it may belong to either."
        yield Reason(text + " Shifting gives it to the nearest.")
    for index, rule in enumerate(rules):
        name, line = labels[rule.lhs], grammar.line_of(rule)
        if grammar.symbols[rule.lhs].helper is Helper.ACTION:
            text = f"The mid-rule action {name} on line {line} is the cause: it is an empty rule, so the parser must"
            yield Reason(f"{text} commit to its rule before it reads {token}.", grammar.uses[rule.lhs][0][0].number)
        elif any(rule.lhs in reachable(sets.units, symbol) for symbol in sets.units[rule.lhs] if symbol in rule.rhs):
            yield Reason(f"{name} derives itself, so this reduction can be made any number of times.", rule.number)
        elif twin := next((other for other in rules[:index] if other[1:3] == rule[1:3]), None):
            how = (
                "its options give the same symbols twice, so one fits either slot"
                if twin.span == rule.span
                else "the same rule stands twice"
            )
            yield Reason(f"On line {line}, {how}.", rule.number)
        elif not rule.rhs:
            yield Reason(f"{name} is empty here, and the parser must say so before it reads {token}.", rule.number)
        if ranked_rule(table, cell):
            text = f"{grammar.conventions.tool} settles this by the order of the alternatives of {name}"
            yield Reason(f"{text}, and within one to the left, unless it has <assoc=right>.")
        elif shifted and grammar.conventions.settles_by == "precedence":
            yield from _why_unsettled(
                grammar,
                rule,
                cell.column,
                any(r.rhs[0] == r.lhs == rule.lhs == rule.rhs[-1] for r, _ in shifted if rule.rhs),
            )
    if grammar.conventions.settles_jointly and not shifted and cannot_rank(grammar, rules):
        text = "refuses the grammar for this cell: it takes the rule that is written first, and neither is."
        yield Reason(f"{grammar.conventions.tool} {text}")
    if shifted and grammar.conventions.settles_by == "priority":
        tool = grammar.conventions.tool
        yield Reason(
            f"{tool} shifts here without a word." if len(rules) == 1 else f"{tool} refuses the grammar for this cell."
        )


def _why_unsettled(grammar: Grammar, rule: Rule, terminal: int, operators: bool) -> Iterator[Reason]:
    own, theirs, token = grammar.precedence_of(rule), grammar.symbols[terminal].precedence, grammar.labels[terminal]
    if own and theirs and grammar.conventions.settles_jointly:
        text = f"Rule {rule.number} and {token} both have a precedence, but this cell has other reductions too."
        yield Reason(f"{text} {grammar.conventions.tool} settles it only if all of them lose to the shift, or all tie.")
    elif grammar.conventions.shift_meets and settle(own, theirs, grammar.conventions.loses_without_level):
        text = f"Precedence could choose between rule {rule.number} and {token}, but this cell has other reductions too"
        yield Reason(f"{text}, and {grammar.conventions.tool} reports a conflict.")
    elif own and theirs:
        yield Reason(
            f"Rule {rule.number} and {token} have the same precedence, and {declared(grammar, own)} gives no "
            "associativity."
        )
    elif own:
        text = (
            f"Rule {rule.number} has a precedence ({own.label}, {declared(grammar, own)}), but the lookahead "
            f"token {token}"
        )
        yield Reason(f"{text} has no precedence. Both need one, so nothing is settled.")
    elif theirs and grammar.conventions.loses_without_level:
        text = f"Rule {rule.number} has no precedence: it takes that of its last terminal, or of %prec."
        yield Reason(f"{text} So {grammar.conventions.tool} shifts, and reports it, although {token} has one.")
    elif theirs:
        yield Reason(
            f"{token} has a precedence, but rule {rule.number} has none: it takes that of its last terminal, "
            "or of %prec."
        )
    elif operators:
        yield Reason(f"Nothing says whether rule {rule.number} or {token} binds tighter, or to which side.")


def settled_cells(table: LRTable) -> list[Cell]:
    return list(
        dict.fromkeys(Cell(state, r.terminal) for state, found in sorted(table.resolutions.items()) for r in found)
    )


def idle_precedences(table: LRTable) -> list[Precedence]:
    """The declared names that settle no cell."""
    grammar, used = table.grammar, set()
    for resolution in (r for found in table.resolutions.values() for r in found):
        used |= {grammar.symbols[resolution.terminal].precedence, grammar.precedence_of(grammar.rules[resolution.rule])}
    return [precedence for precedence in grammar.precedences if precedence not in used]


def audit(table: LRTable) -> list[Reason]:
    grammar, reasons = table.grammar, []
    by_line: dict[int, list[Precedence]] = {}
    for precedence in idle_precedences(table):
        by_line.setdefault(grammar.source.line_of(precedence.span.start), []).append(precedence)
    for line, idle in by_line.items():
        text = f"The precedence of {listing([p.label for p in idle])} ({declared(grammar, idle[0])}) settles nothing."
        reasons.append(Reason(text, link=LineFact(line)))
    if never := Liveness(table).never_reduced():
        reasons.append(Reason(f"The settled table can never reduce {count(len(never), 'rule')}:", kind="bad"))
        reasons += [Reason("", rule) for rule in never[:200]]
    return reasons
