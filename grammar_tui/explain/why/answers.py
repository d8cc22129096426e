"""Answers "why?" for sets, states, items, rules and symbols."""

from collections.abc import Callable, Hashable

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.facts import (
    Answer,
    Fact,
    InFirst,
    InFollow,
    InPredict,
    ItemFact,
    Lookahead,
    Nullable,
    Reason,
    RuleFact,
    StateFact,
    SymbolFact,
    heading,
)
from grammar_tui.explain.why.lr import (
    cite,
    declared,
    merged_name,
    merged_states,
    way_to,
    why_item,
    why_lookahead,
)
from grammar_tui.explain.why.sets import why_first, why_follow, why_nullable, why_predict
from grammar_tui.model import citing
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import END
from grammar_tui.model.words import count, listing, visible
from grammar_tui.properties.sets import Sets

MOST_LISTED = 200


def about(analysis: Analysis, method: str, fact: Fact) -> Answer:
    sets = analysis.sets_for(method)
    grammar, labels = sets.grammar, sets.grammar.labels
    match fact:
        case Nullable(symbol):
            return Answer(f"Why is {labels[symbol]} nullable?", why_nullable(sets, symbol))
        case InFirst(symbol, terminal):
            return Answer(f"Why is {labels[terminal]} in FIRST({labels[symbol]})?", why_first(sets, symbol, terminal))
        case InFollow(symbol, terminal):
            return Answer(f"Why is {labels[terminal]} in FOLLOW({labels[symbol]})?", why_follow(sets, symbol, terminal))
        case InPredict(rule, terminal):
            return Answer(
                f"Why does {labels[terminal]} predict rule {rule}?",
                why_predict(sets, grammar.rules[rule], terminal),
            )
        case StateFact(state):
            return _about_state(analysis, method, state)
        case ItemFact(state, item):
            automaton = analysis.lr_table(method).automaton
            reasons = why_item(automaton, state, item)
            if automaton.lookaheads:
                (mask,) = automaton.item_lookaheads(state, [item])
                reasons += _members(sets, "Its lookaheads", mask, lambda t: Lookahead(state, item, t))
            return Answer(f"Why is {citing.cite(grammar, *automaton.items.split(item))} in state {state}?", reasons)
        case Lookahead(state, item, terminal):
            automaton = analysis.lr_table(method).automaton
            shown = citing.cite(grammar, *automaton.items.split(item))
            question = f"Why is {labels[terminal]} a lookahead of {shown} in state {state}?"
            return Answer(question, why_lookahead(automaton, state, item, terminal))
        case RuleFact(rule):
            return _about_rule(sets, rule)
        case SymbolFact(symbol):
            return _about_symbol(analysis, sets, symbol)
    raise AssertionError(fact)


def _about_state(analysis: Analysis, method: str, state: int) -> Answer:
    automaton = analysis.lr_table(method).automaton
    grammar = automaton.grammar
    reasons = [way_to(automaton, state)]
    if ending := analysis.lr_table(method).endings.get(state):
        reasons += [heading("An end-of-stream conflict"), Reason(f"Here {ending.told(grammar)}.", ending.rule)]
    if sources := automaton.predecessors[state]:
        symbol = grammar.labels[automaton.accessing_symbol(state)]
        reasons.append(heading(f"Entered on {symbol} from {count(len(sources), 'state')}"))
        reasons += [Reason(f"state {source}", link=StateFact(source)) for source in sources[:MOST_LISTED]]
    # The canonical automaton of a large grammar is too much work for a passing question.
    if method == "lalr" and (len(automaton) < 1500 or analysis.has_table("lr1")):
        try:
            canonical = analysis.lr_table("lr1").automaton
        except LimitError as error:
            return Answer(f"State {state}", [*reasons, Reason(f"Its LR(1) states are not known: {error}.")])
        merged = merged_states(automaton, canonical)[state]
        title = (
            f"Merges the LR(1) states {merged_name(merged)}"
            if len(merged) > 1
            else f"The same as LR(1) state {merged[0]}"
        )
        reasons.append(heading(title))
        for other in merged[:40]:
            kernel = canonical.kernels[other]
            by_place: dict[Hashable, tuple[int, int]] = {}
            for item, mask in zip(kernel, canonical.item_lookaheads(other, kernel), strict=True):
                by_place.setdefault((citing.place_key(grammar, *canonical.items.split(item)), mask), (item, mask))
            for item, mask in by_place.values():
                ahead = listing([grammar.labels[t] for t in grammar.in_order(mask)])
                reasons.append(cite(automaton, f"LR(1) state {other}, with lookahead {ahead}", item))
    return Answer(f"State {state}", reasons)


def _about_rule(sets: Sets, number: int) -> Answer:
    grammar = sets.grammar
    rule = grammar.rules[number]
    reasons = [Reason("" if number else "The start rule, which is added to every grammar.", number)]
    if citing.cite(grammar, rule) != grammar.show(rule):
        reasons.append(Reason(f"The parser has it as {grammar.show(rule)}."))
    if not sets.is_useful(rule):
        dead = [grammar.labels[s] for s in rule.rhs if s not in sets.productive]
        because = f"{dead[0]} derives no sentence" if dead else f"{grammar.labels[rule.lhs]} cannot be reached"
        reasons.append(Reason(f"It is in no table, since {because}.", kind="bad"))
    if precedence := grammar.precedence_of(rule):
        reasons.append(Reason(f"It has the precedence of {precedence.label} ({declared(grammar, precedence)})."))
    reasons += _members(sets, "Predict set", sets.predict(rule), lambda t: InPredict(number, t))
    return Answer(f"Rule {number}", reasons)


def _members(sets: Sets, title: str, terminals: int, fact: Callable[[int], Fact]) -> list[Reason]:
    found = sets.grammar.in_order(terminals)
    return [heading(title), *(Reason(sets.grammar.labels[t], link=fact(t)) for t in found)] if found else []


def _about_symbol(analysis: Analysis, sets: Sets, number: int) -> Answer:
    grammar = sets.grammar
    symbol = grammar.symbols[number]
    reasons = [Reason(d.message, kind="bad") for d in analysis.diagnostics if d.symbol == symbol.name]
    if number == END:
        reasons.append(Reason("The end of the input."))
    elif grammar.is_terminal(number):
        pattern = symbol.pattern
        text = ""
        if pattern:
            text = (
                f" that matches /{visible(pattern.value)}/"
                if pattern.is_regex
                else f" that matches “{visible(pattern.value)}”"
            )
        reasons.append(Reason(f"A terminal{text}."))
        if symbol.precedence:
            reasons.append(
                Reason(f"Its precedence is level {symbol.precedence.level} ({declared(grammar, symbol.precedence)}).")
            )
    else:
        kind = f"A helper that stands for this {symbol.helper.value}" if symbol.helper else "A nonterminal"
        reasons.append(Reason(f"{kind}, with {count(len(grammar.rules_of[number]), 'rule')}."))
        reasons += [
            Reason("", rule.number) for rule in citing.distinct(grammar, grammar.rules_of[number])[:MOST_LISTED]
        ]
        if number in sets.nullable:
            reasons.append(Reason("It is nullable.", link=Nullable(number)))
    uses = [rule.number for rule in citing.distinct(grammar, (rule for rule, _ in grammar.uses[number])) if rule.number]
    reasons += [heading(f"Used in {count(len(uses), 'rule')}"), *(Reason("", rule) for rule in uses)]
    return Answer(symbol.label, reasons)
