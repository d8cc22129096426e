"""Questions that build an LR automaton, state by state."""

from collections.abc import Callable, Iterator
from functools import partial

from grammar_tui.explain.facts import Reason, StateFact
from grammar_tui.explain.why.lr import moved_items, why_item, why_lookahead
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.grammar import Grammar
from grammar_tui.practice import answers
from grammar_tui.practice.sets import Why, all_reasons, compared
from grammar_tui.practice.sitting import Mistake, Question
from grammar_tui.tables.lr.automaton import Automaton
from grammar_tui.tables.lr.items import COMPLETE
from grammar_tui.tables.lr.table import LRTable


def state_questions(table: LRTable) -> Iterator[Question]:
    automaton, queue = table.automaton, [0]
    items = automaton.items
    for state in queue:
        yield _closure(automaton, state)
        if table.method == "lr1":
            yield from (
                _lookaheads(automaton, state, n) for n in items.predicted(items.seeds(automaton.kernels[state]))
            )
        symbols = [s for s in dict.fromkeys(items.next[item] for item in automaton.item_set(state)) if s != COMPLETE]
        yield _symbols(automaton, state, symbols)
        for symbol in symbols:
            target = automaton.goto(state, symbol)
            if target is not None and target < table.size:
                yield _goto(automaton, state, symbol, target, frozenset(queue))
                queue += [target] * (target not in queue)


def _closure(automaton: Automaton, state: int) -> Question:
    items, grammar = automaton.items, automaton.grammar
    right = [item for item in automaton.item_set(state) if item not in automaton.kernels[state]]
    hint = "For each nonterminal right after a dot, add all its rules with the dot in front. Repeat for what you add."
    why = partial(why_item, automaton, state)

    def why_not(item: int) -> list[Reason]:
        rule, dot = items.split(item)
        if dot:
            return [Reason("A closure adds only items with the dot in front.")]
        if not items.sets.is_useful(rule):
            return [Reason("The rule is in no derivation of a sentence.")]
        return [Reason(f"No item of this state has {grammar.labels[rule.lhs]} right after its dot.")]

    def mark(typed: str) -> Mistake | None:
        given = [item for item in answers.item_list(items, typed, 0) if item not in automaton.kernels[state]]
        return compared(given, right, items.show, hint, why, why_not)

    return Question(
        f"Which items does the closure add to state {state}?",
        "Their rules' numbers, items such as A -> . b C with ; between, or: none",
        mark,
        " ".join(str(items.rule[item]) for item in right) or "none",
        partial(all_reasons, right, why, "No nonterminal stands right after a dot."),
        StateFact(state),
        (("closure", state),),
    )


def _lookaheads(automaton: Automaton, state: int, symbol: int) -> Question:
    items, grammar = automaton.items, automaton.grammar
    item, name = items.start[items.sets.rules_of[symbol][0].number], grammar.labels[symbol]
    right = grammar.in_order(automaton.item_lookaheads(state, [item])[0])
    hint = f"For each item with {name} after the dot, take FIRST of the rest of it followed by its lookahead."
    why = partial(why_lookahead, automaton, state, item)
    return Question(
        f"In state {state}, which lookaheads do the added items of {name} have?",
        "Terminals with spaces between",
        _marker(grammar, right, hint, why, f"In no item of this state can it come next after {name}."),
        answers.spelled(grammar, right),
        partial(all_reasons, right, why, "Nothing can follow."),
        StateFact(state),
        (("lookaheads", state, symbol),),
    )


def _marker(grammar: Grammar, right: list[int], hint: str, why: Why, why_not: str) -> Callable[[str], Mistake | None]:
    """For a set of symbols, where one reason serves for any that is too many."""
    name = grammar.labels.__getitem__
    return lambda typed: compared(
        answers.members(grammar, typed)[0], right, name, hint, why, lambda _: [Reason(why_not)]
    )


def _moving(automaton: Automaton, state: int, symbol: int) -> list[Reason]:
    text, moved = f"{automaton.grammar.labels[symbol]} stands after this dot.", moved_items(automaton, state, symbol)
    found = moved or [item for item in automaton.item_set(state) if automaton.items.next[item] == symbol]
    return [Reason(text, rule.number, dot) for rule, dot in map(automaton.items.split, found)]


def _symbols(automaton: Automaton, state: int, right: list[int]) -> Question:
    grammar, why = automaton.grammar, partial(_moving, automaton, state)
    hint = "Look at what stands right after each dot, in the closure too."
    return Question(
        f"On which symbols does state {state} have a transition?",
        "Terminals and nonterminals with spaces between, or: none",
        _marker(grammar, right, hint, why, "No item of this state has it right after its dot."),
        answers.spelled(grammar, right),
        partial(all_reasons, right, why, "Every dot is at the end of its rule."),
        StateFact(state),
        (),
    )


def _goto(automaton: Automaton, state: int, symbol: int, target: int, found: frozenset[int]) -> Question:
    items, name = automaton.items, automaton.grammar.labels[symbol]
    right = [item + 1 for item in moved_items(automaton, state, symbol)]
    hint = f"Take each item of state {state} with {name} right after the dot, and move the dot over it."

    def why() -> list[Reason]:
        known = "has that kernel already" if target in found else "is new, since no state so far has that kernel"
        ahead = " with those lookaheads" * any(s != target for s in automaton.by_kernel[automaton.kernels[target]])
        return [*_moving(automaton, state, symbol), Reason(f"Move the dot over it. State {target} {known}{ahead}.")]

    def mark(typed: str) -> Mistake | None:
        if typed.isascii() and typed.isdigit():
            if typed not in map(str, found):
                raise GrammarTuiError(f"there is no state {typed} yet; for a new state, give its kernel")
            return None if int(typed) == target else Mistake(hint)
        given = answers.item_list(items, typed)
        if set(given) == set(automaton.item_set(target)):
            return None
        mistake = compared(given, right, items.show, hint, lambda _: [], lambda _: [])
        return mistake and Mistake(mistake.hint)

    return Question(
        f"Where does state {state} go on {name}?",
        "A known state's number, or a new kernel: A -> b . C ; D -> b . "
        "(in short 3.1 5.1, each a rule and how many symbols are before the dot)",
        mark,
        str(target) if target in found else " ; ".join(map(items.show, right)),
        why,
        StateFact(state),
        (("goto", state, symbol), StateFact(target)),
    )
