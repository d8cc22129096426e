"""Questions on nullable, FIRST and FOLLOW."""

from collections.abc import Callable, Collection, Iterator
from functools import partial

from grammar_tui.explain.facts import Reason, SymbolFact
from grammar_tui.explain.why.sets import why_first, why_follow, why_nullable
from grammar_tui.model.grammar import END
from grammar_tui.model.words import listing
from grammar_tui.practice import answers
from grammar_tui.practice.sitting import Mistake, Question
from grammar_tui.properties.sets import Sets

Why = Callable[[int], list[Reason]]


def compared(
    given: Collection[int], right: Collection[int], name: Callable[[int], str], hint: str, why: Why, why_not: Why
) -> Mistake | None:
    """The hint counts what is amiss. The reasons are for the first member that is missing, and the first too many."""
    missing, extra = [n for n in right if n not in given], [n for n in given if n not in right]
    if not (missing or extra):
        return None
    counts = [f"{len(found)} {word}" for found, word in ((missing, "missing"), (extra, "too many")) if found]
    reasons = []
    if extra:
        reasons += [Reason(f"{name(extra[0])} does not belong:"), *why_not(extra[0])]
    if missing:
        reasons += [Reason(f"{name(missing[0])} is missing:"), *why(missing[0])]
    return Mistake(f"{' and '.join(counts)}. {hint}", reasons)


def all_reasons(members: Collection[int], why: Why, otherwise: str) -> list[Reason]:
    return list(dict.fromkeys(reason for member in members for reason in why(member))) or [Reason(otherwise)]


def set_questions(sets: Sets) -> Iterator[Question]:
    symbols = sets.grammar.nonterminals
    yield _nullable(sets)
    yield from (_first(sets, symbol) for symbol in symbols)
    yield from (_follow(sets, symbol) for symbol in symbols)


def _nullable(sets: Sets) -> Question:
    grammar, labels = sets.grammar, sets.grammar.labels
    right, why = [n for n in grammar.nonterminals if n in sets.nullable], partial(why_nullable, sets)
    hint = "A nonterminal is nullable if all of some right side of it can vanish. Begin with the empty rules."

    def why_not(symbol: int) -> list[Reason]:
        solid = ((rule, next(s for s in rule.rhs if s not in sets.nullable)) for rule in grammar.rules_of[symbol])
        return [Reason(f"{labels[s]} cannot be empty.", rule.number) for rule, s in solid] or [
            Reason("It is a terminal.")
        ]

    return Question(
        "Which nonterminals are nullable?",
        "Their names with spaces between, or: none",
        lambda typed: compared(answers.members(grammar, typed)[0], right, labels.__getitem__, hint, why, why_not),
        answers.spelled(grammar, right),
        partial(all_reasons, right, why, "The grammar has no empty rule."),
        SymbolFact(grammar.nonterminals[0]),
        ("nullable",),
    )


def _first(sets: Sets, symbol: int) -> Question:
    grammar, labels = sets.grammar, sets.grammar.labels
    name, right, why = labels[symbol], grammar.in_order(sets.first[symbol]), partial(why_first, sets, symbol)
    hint = f"Take FIRST of the first symbol of each rule of {name}, and go on to the next while it is nullable."

    def why_not(_: int) -> list[Reason]:
        return [
            Reason(f"This can begin with {_only(sets, sets.first_of(rule.rhs))}.", rule.number)
            if sets.productive.issuperset(rule.rhs)
            else Reason("This derives no sentence.", rule.number)
            for rule in grammar.rules_of[symbol]
        ]

    def mark(typed: str) -> Mistake | None:
        given, empty = answers.members(grammar, typed)
        found = compared(given, right, labels.__getitem__, hint, why, why_not)
        if not found and empty and symbol not in sets.nullable:
            return Mistake(f"Can {name} be empty?", [Reason(f"ε does not belong: {name} is not nullable.")])
        return found

    return Question(
        f"FIRST({name}) = ?",
        "Terminals with spaces between (ε may be left out), or: none",
        mark,
        answers.spelled(grammar, right),
        partial(all_reasons, right, why, f"{name} derives no terminal."),
        SymbolFact(symbol),
        (("first", symbol),),
    )


def _only(sets: Sets, terminals: int) -> str:
    labels = [sets.grammar.labels[t] for t in sets.grammar.in_order(terminals)]
    return f"only {listing(labels, 'or')}" if labels else "no terminal"


def _follow(sets: Sets, symbol: int) -> Question:
    grammar, labels = sets.grammar, sets.grammar.labels
    name, right, why = labels[symbol], grammar.in_order(sets.follow[symbol]), partial(why_follow, sets, symbol)
    hint = f"Take FIRST of what comes after each {name}, and if that can vanish, FOLLOW of the rule's left side."

    def why_not(_: int) -> list[Reason]:
        reasons = []
        for rule, at in grammar.uses[symbol]:
            rest = rule.rhs[at + 1 :]
            after = sets.first_of(rest) | (sets.follow[rule.lhs] if sets.all_nullable(rest) else 0)
            if sets.is_useful(rule):
                reasons.append(Reason(f"Here {_only(sets, after)} can follow.", rule.number, at + 1))
        return reasons or [Reason(f"{name} is in no derivation of a sentence.")]

    def mark(typed: str) -> Mistake | None:
        given, empty = answers.members(grammar, typed)
        found = compared(given, right, labels.__getitem__, hint, why, why_not)
        if not found and empty:
            return Mistake("A FOLLOW set holds only terminals.", [Reason("ε is never in a FOLLOW set.")])
        return found

    return Question(
        f"FOLLOW({name}) = ?",
        f"Terminals with spaces between, {labels[END]} for the end of input, or: none",
        mark,
        answers.spelled(grammar, right),
        partial(all_reasons, right, why, f"{name} is in no derivation of a sentence."),
        SymbolFact(symbol),
        (("follow", symbol),),
    )
