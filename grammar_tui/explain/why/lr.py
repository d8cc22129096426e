"""Why an LR state holds an item, an item a lookahead, and a cell an action."""

from collections.abc import Iterator

from grammar_tui.explain.facts import CORRECTION, Answer, LineFact, Reason, StateFact, heading
from grammar_tui.explain.why.sets import ends, why_after, why_follow
from grammar_tui.model import citing
from grammar_tui.model.grammar import END, Grammar, Precedence
from grammar_tui.model.progress import report
from grammar_tui.model.words import listing
from grammar_tui.tables.lr.actions import Action, Resolution
from grammar_tui.tables.lr.automaton import Automaton
from grammar_tui.tables.lr.items import COMPLETE
from grammar_tui.tables.lr.table import LRTable

MOST_ITEMS = 8  # quoted for one action


def cite(automaton: Automaton, text: str, item: int, state: int | None = None) -> Reason:
    rule, dot = automaton.items.split(item)
    return Reason(text, rule.number, dot, link=None if state is None else StateFact(state))


def moved_items(automaton: Automaton, state: int, symbol: int) -> list[int]:
    """The items of the state that have the symbol after the dot."""
    target = automaton.goto(state, symbol)
    return [] if target is None else [item - 1 for item in (automaton.listed or automaton.kernels)[target]]


def action_items(table: LRTable, state: int, terminal: int, action: Action) -> list[int]:
    if action.kind == "shift":
        return moved_items(table.automaton, state, terminal)
    if action.kind == "error":
        return []
    return [table.automaton.items.start[action.target] + len(table.grammar.rules[action.target].rhs)]


def origins(automaton: Automaton, state: int, dot: int) -> list[int]:
    """The states that lie `dot` transitions before this one."""
    states = [state]
    for _ in range(dot):
        states = sorted({source for target in states for source in automaton.predecessors[target]})
    return states


def lookahead_chain(automaton: Automaton, state: int, item: int, terminal: int) -> list[tuple[int, int]]:
    """States and items, each of which predicted the one before. The last one reads the terminal.

    Empty if the terminal is no lookahead of the item.
    """
    items = automaton.items
    came: dict[tuple[int, int], tuple[int, int]] = {(state, item): (state, item)}
    queue = [(state, item)]
    asked = set()
    for node in queue:
        rule, dot = items.split(node[1])
        report("items searched", len(came))
        for origin in origins(automaton, node[0], dot):
            if (origin, rule.lhs) in asked:
                continue
            asked.add((origin, rule.lhs))
            for parent in moved_items(automaton, origin, rule.lhs):
                first, open_ended = items.rest[parent + 1]
                if first >> terminal & 1 or (parent == 0 and terminal == END):
                    chain = [(origin, parent)]
                    while node != (state, item):
                        chain.append(node)
                        node = came[node]
                    return chain[::-1]
                if open_ended and (origin, parent) not in came:
                    came[origin, parent] = node
                    queue.append((origin, parent))
    return []


def why_lookahead(automaton: Automaton, state: int, item: int, terminal: int) -> list[Reason]:
    items, labels = automaton.items, automaton.grammar.labels
    if items.rule[item] == 0:
        return [Reason(f"Only the end of input, {labels[END]}, follows the start rule.", 0)]
    reasons = []
    chain = lookahead_chain(automaton, state, item, terminal)
    for at, parent in chain:
        rule, dot = items.split(parent)
        symbol = labels[rule.rhs[dot]]
        if parent == 0:
            reasons.append(
                cite(automaton, f"In state 0, {symbol} is the whole input, so {labels[END]} follows it.", 0, 0)
            )
        elif (at, parent) == chain[-1]:
            clause, more = why_after(items.sets, rule, dot, terminal)
            reasons += [cite(automaton, f"In state {at}, {clause}.", parent, at), *more]
        else:
            text = f"In state {at}, {ends(items.sets, rule, dot)}, so it inherits this item's lookaheads."
            reasons.append(cite(automaton, text, parent, at))
    return reasons


def why_item(automaton: Automaton, state: int, item: int) -> list[Reason]:
    items, labels = automaton.items, automaton.grammar.labels
    reasons = []
    members = automaton.item_set(state)
    # The order in which the closure finds nonterminals gives a chain that ends in the kernel.
    rank = {symbol: n for n, symbol in enumerate(items.predicted(items.seeds(automaton.kernels[state])))}
    kernel = set(automaton.kernels[state])
    while item not in kernel:
        wanted = items.lhs[item]
        parents = [other for other in members if items.next[other] == wanted]
        item = min(parents, key=lambda other: -1 if other in kernel else rank[items.lhs[other]])
        reasons.append(
            cite(
                automaton,
                f"The closure adds the rules of {labels[wanted]}, which stands after this dot.",
                item,
            )
        )
    if state == 0:
        return [*reasons, cite(automaton, "Every parse starts from the added start rule.", 0)]
    source = automaton.predecessors[state][0]
    text = f"The kernel item comes from state {source}, by moving the dot over {labels[items.next[item - 1]]}."
    return [*reasons, cite(automaton, text, item - 1, source)]


def way_to(automaton: Automaton, state: int) -> Reason:
    if state == 0:
        return Reason("The parser starts in state 0.")
    return Reason(f"The shortest way to state {state} is: {automaton.grammar.spell(automaton.path_to(state))}")


def describe(grammar: Grammar, action: Action) -> str:
    if action.kind == "reduce":
        return f"reduce by {citing.cite(grammar, grammar.rules[action.target])}"
    return {"shift": f"shift, and go to state {action.target}", "accept": "accept", "error": "error"}[action.kind]


def why_action(table: LRTable, state: int, terminal: int, action: Action) -> Iterator[Reason]:
    automaton, grammar = table.automaton, table.grammar
    token = grammar.labels[terminal]
    found = action_items(table, state, terminal, action)
    if action.kind == "shift":
        yield from _moving(automaton, state, terminal)
        return
    if action.kind == "accept":
        yield cite(automaton, "The start rule is complete, and the input is at its end.", found[0])
        return
    lhs = grammar.rules[action.target].lhs
    if table.method == "lr0":
        yield cite(automaton, "This item is complete, and LR(0) reduces whatever comes next.", found[0])
    elif table.method == "slr":
        yield cite(automaton, f"This item is complete, and {token} is in FOLLOW({grammar.labels[lhs]}).", found[0])
        yield from why_follow(automaton.items.sets, lhs, terminal)
    else:
        yield cite(automaton, f"This item is complete, and {token} is among its lookaheads.", found[0])
        yield from why_lookahead(automaton, state, found[0], terminal)


def _moving(automaton: Automaton, state: int, symbol: int) -> Iterator[Reason]:
    found = moved_items(automaton, state, symbol)
    text = f"In state {state}, {automaton.grammar.labels[symbol]} stands after the dot."
    for index, item in enumerate(found[:MOST_ITEMS]):
        yield cite(automaton, "" if index else text, item)
    if len(found) > MOST_ITEMS:
        yield Reason(f"So it does in {len(found) - MOST_ITEMS} more items.", link=StateFact(state))


def declared(grammar: Grammar, precedence: Precedence) -> str:
    side = grammar.conventions.level_word.format(precedence.associativity)
    return f"{side} on line {grammar.source.line_of(precedence.span.start)}"


def why_settled(grammar: Grammar, resolution: Resolution) -> Reason:
    rule = grammar.rules[resolution.rule]
    if resolution.winner is not None:
        winner = grammar.rules[resolution.winner]
        text = f"Rule {winner.number} has priority {winner.priority}, and rule {rule.number} only {rule.priority}."
        return Reason(text, winner.number)
    own, token = grammar.precedence_of(rule), grammar.symbols[resolution.terminal].precedence
    name = grammar.labels[resolution.terminal]
    if not own or not token:
        ranked = own or token
        assert ranked
        has = f"Rule {rule.number} has the precedence of {ranked.label}" if own else f"{name} has a precedence"
        lacks = name if own else f"rule {rule.number}"
        text = f"{has} ({declared(grammar, ranked)}), and {lacks} has none, which {grammar.conventions.tool} takes for"
        line = grammar.source.line_of(ranked.span.start)
        return Reason(f"{text} the lowest: so {resolution.outcome}, and no conflict is reported.", link=LineFact(line))
    text = f"Rule {rule.number} has the precedence of {own.label} ({declared(grammar, own)})"
    if own.level != token.level:
        order = "higher" if own.level > token.level else "lower"
        text += f", which is {order} than that of {name} ({declared(grammar, token)})"
    elif own.label != token.label:
        text += f", the same as {name}"
    if resolution.overwritten:
        text += (
            f": so the cell is an error, until {grammar.conventions.tool} fills it again from a later item, silently."
        )
        return Reason(text, link=LineFact(grammar.source.line_of(token.span.start)))
    result = {
        "shift": "shift",
        "reduce": "reduce",
        "error": "neither may follow the other, and the cell is an error",
    }
    return Reason(f"{text}: so {result[resolution.outcome]}.", link=LineFact(grammar.source.line_of(token.span.start)))


def about_lr_cell(table: LRTable, row: int, column: int) -> Answer:
    grammar = table.grammar
    if grammar.is_terminal(column):
        name, content = "ACTION", "/".join(map(str, table.actions(row, column)))
    else:
        name, content = "GOTO", str(table.automaton.goto(row, column) or "")
    return Answer(
        f"Why is {name}[{row}, {grammar.labels[column]}] {content or 'empty'}?",
        why_lr_cell(table, row, column),
    )


def why_lr_cell(table: LRTable, state: int, symbol: int) -> list[Reason]:
    automaton, grammar = table.automaton, table.grammar
    label = grammar.labels[symbol]
    if not grammar.is_terminal(symbol):
        target = automaton.goto(state, symbol)
        if target is None:
            return [
                Reason(f"No item of state {state} has {label} after the dot, so no reduction ever asks for this cell.")
            ]
        last = Reason(f"Moving the dot over {label} gives the kernel of state {target}.", link=StateFact(target))
        return [*_moving(automaton, state, symbol), last]
    kept, candidates = table.actions(state, symbol), table.candidates(state, symbol)
    if not candidates:
        return _why_empty(table, state, symbol)
    reasons = []
    if len(kept) > 1:
        text = f"A conflict: {len(kept)} actions in one cell. A run takes {kept[0]}."
        reasons += [Reason(text, kind="bad"), way_to(automaton, state)]
    for action in candidates:
        reasons.append(heading(f"{action}: {describe(grammar, action)}{'' if action in kept else ' (ruled out)'}"))
        reasons += why_action(table, state, symbol, action)
    if settled := table.settled(state, symbol):
        reasons.append(heading("Settled by priority" if settled[0].winner else "Settled by precedence"))
        reasons += [why_settled(grammar, resolution) for resolution in settled]
    return reasons


def _why_empty(table: LRTable, state: int, terminal: int) -> list[Reason]:
    automaton, grammar = table.automaton, table.grammar
    token = grammar.labels[terminal]
    reasons = [
        Reason(
            f"No item of state {state} has {token} after the dot, so there is no shift.",
            link=StateFact(state),
        )
    ]
    for item in automaton.item_set(state):
        if automaton.items.next[item] == COMPLETE:
            slr = f"FOLLOW({grammar.labels[automaton.items.lhs[item]]})"
            text = f"This item is complete, but {token} is not in {slr if table.method == 'slr' else 'its lookaheads'}."
            reasons.append(cite(automaton, text, item))
    entries = listing([grammar.labels[t] for t in grammar.in_order(table.filled(state))], most=20)
    reasons.append(Reason(f"So {token} is a syntax error here. The row has actions for: {entries}"))
    return [*reasons, CORRECTION, Reason(_correction(table, state, terminal))]


def _correction(table: LRTable, state: int, terminal: int) -> str:
    """The textbook's phrase-level recovery: one token more or less."""
    grammar, follow = table.grammar, table.automaton.items.sets.follow
    usable = [t for t in grammar.in_order(table.filled(state)) if t not in (END, grammar.error)]
    shifted = [t for t in usable if table.shifts[state] >> t & 1]
    sure = [t for t in shifted if table.filled(table.shift_action(state, t).target) >> terminal & 1]
    likely = [t for t in usable if t not in shifted and follow[t] >> terminal & 1]
    return correction(grammar, terminal, sure or likely, usable)


def correction(grammar: Grammar, terminal: int, fitting: list[int], usable: list[int]) -> str:
    """`fitting` terminals may stand here with the given one after them; `usable` ones may stand here."""
    token = grammar.labels[terminal]
    if fitting:
        return f"Insert {listing([grammar.labels[t] for t in fitting], 'or')} before {token}, if the context allows it."
    others = listing([grammar.labels[t] for t in usable], "or")
    if terminal == END:
        return f"No one token ends the input; it must go on with {others}."
    return f"Delete {token}, or replace it by {others}." if usable else f"Delete {token}."


def merged_states(lalr: Automaton, lr1: Automaton) -> list[list[int]]:
    """For each LALR state, the canonical states with its core."""
    return [lr1.by_kernel[kernel] for kernel in lalr.kernels]


def merged_name(states: list[int]) -> str:
    """The book calls the union of 3 and 6 "36"."""
    numbers = list(map(str, states))
    return listing(numbers) + (f" as {''.join(numbers)}" if 1 < len(states) < 4 and max(states) < 10 else "")
