"""The drivers of LL(k), LR(k), bounded context and simple precedence."""

from collections.abc import Callable

from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.model.grammar import END
from grammar_tui.parsing.drivers.charts import reject
from grammar_tui.parsing.drivers.run import check_steps
from grammar_tui.parsing.machine import choice_of
from grammar_tui.parsing.trace import SHIFT_CHOICE, Move, RunOptions, Trace
from grammar_tui.properties.strings import Word
from grammar_tui.tables.bounded import BoundedContext
from grammar_tui.tables.k_lookahead import LLkTable, LRkTable
from grammar_tui.tables.precedence import SimplePrecedence, in_glyphs

# From a top and a position: the choices, of which 0 accepts; or why there is none.
Decide = Callable[[int, int], list[int] | str]


def _ahead(tokens: Tokens, position: int, k: int) -> Word:
    return (*tokens.kinds[position : position + k], END)[:k]


def _drive(
    trace: Trace, top: int, options: RunOptions, decide: Decide, pushed: Callable[[int, int, int], None] | None = None
) -> Trace:
    position = since = 0
    # Without a conflict, no run goes on this long without reading.
    patience = 2000 + 20 * len(trace.grammar.rules)
    while True:
        step, choices = len(trace), decide(top, position)
        if isinstance(choices, str):
            reject(trace, top, position, why=choices)
            return trace
        if len(choices) > 1:
            trace.forks[step] = choices
        choice = options.choices[step] if options.choices.get(step) in choices else choices[0]
        if choice == 0:
            trace.record(Move.ACCEPT, 0, top, position)
            return trace
        if trace.forks and step - since > patience + 4 * len(trace.tokens) * min(len(trace.grammar.rules), 20):
            trace.stop(*trace.rewind(since + 12), "the parser would go on for ever, reading nothing")
            return trace
        if not step & 1023:
            check_steps(trace, step - since)
        before, (top, position) = top, trace.apply(choice, top, position)
        since = step if choice == SHIFT_CHOICE else since
        if pushed:
            pushed(before, top, choice)


def run_llk(table: LLkTable, tokens: Tokens, options: RunOptions) -> Trace:
    grammar = table.grammar
    trace = Trace(grammar, "llk", tokens, top_down=True)
    start = trace.push(0, grammar.start)
    rows = {start: 0}

    def decide(top: int, position: int) -> list[int] | str:
        if not top or grammar.is_terminal(trace.symbols[top]):
            at_end = position == len(tokens)
            fits = not at_end and tokens.kinds[position] == trace.symbols[top] if top else at_end
            return [SHIFT_CHOICE if top else 0] if fits else "the stack and the input do not match"
        word = _ahead(tokens, position, table.k)
        trace.cells[len(trace)] = table.place(rows[top], word)
        return table.cells[rows[top]].get(word) or f"no rule is predicted by the next {table.k}"

    def pushed(before: int, top: int, choice: int) -> None:
        rows.update(zip(trace.stack(top), table.children.get((rows.get(before, -1), choice), ()), strict=False))

    return _drive(trace, start, options, decide, pushed)


def run_lrk(table: LRkTable, tokens: Tokens, options: RunOptions) -> Trace:
    trace = Trace(table.grammar, "lrk", tokens, top_down=False)

    def decide(top: int, position: int) -> list[int] | str:
        word = _ahead(tokens, position, table.k)
        trace.cells[len(trace)] = table.place(trace.states[top], word)
        return list(map(choice_of, table.cells[trace.states[top]].get(word, ()))) or f"no action for the next {table.k}"

    def pushed(before: int, top: int, choice: int) -> None:
        trace.states[top] = table.gotos[trace.states[trace.belows[top]]][trace.symbols[top]]
        if choice == SHIFT_CHOICE:
            trace.arguments[-1] = trace.states[top]

    return _drive(trace, 0, options, decide, pushed)


def run_bounded(table: BoundedContext, tokens: Tokens, options: RunOptions) -> Trace:
    grammar = table.grammar
    trace = Trace(grammar, "bounded", tokens, top_down=False)
    rules = [grammar.rules[number] for number in sorted({rule for _, rule in table.licences})]

    def decide(top: int, position: int) -> list[int] | str:
        if position == len(tokens) and trace.holds_only_start(top):
            return [0]
        word, choices = _ahead(tokens, position, table.n), []
        for rule in rules:
            text = (END,) * table.m + trace.ending(top, table.m + len(rule.rhs))
            text = text[max(len(text) - table.m - len(rule.rhs), 0) :]
            handle = (text[: table.m], rule.number)
            if text[table.m :] == rule.rhs and word in table.licences.get(handle, ()):
                trace.cells.setdefault(len(trace), table.place(handle, word))
                if "s" in table.rivals.get((handle, word), ()):
                    choices.append(SHIFT_CHOICE)
                choices.append(rule.number)
        if position < len(tokens) and tokens.kinds[position] != UNKNOWN:
            return sorted(set(choices)) or [SHIFT_CHOICE]
        return [choice for choice in choices if choice != SHIFT_CHOICE] or "no context licenses a reduction"

    return _drive(trace, 0, options, decide)


def run_precedence(table: SimplePrecedence, tokens: Tokens, options: RunOptions) -> Trace:
    grammar, cell = table.grammar, table.relations.cell
    trace = Trace(grammar, "precedence", tokens, top_down=False)

    def symbol(top: int) -> int:
        return trace.symbols[top] if top else END

    def handles(top: int) -> list[int]:
        """The rules whose right side runs from a ⋖ to the top, the longest first."""
        found: list[int] = []
        side: tuple[int, ...] = ()
        for at in trace.stack(top):
            side, signs = (symbol(at), *side), cell(symbol(trace.belows[at]), symbol(at))
            found[:0] = [rule.number for rule in table.by_side.get(side, ()) if "<" in signs]
            if "=" not in signs:
                break
        return found

    def decide(top: int, position: int) -> list[int] | str:
        kind = tokens.kind(position)
        if position == len(tokens) and trace.holds_only_start(top):
            return [0]
        signs = "" if kind == UNKNOWN else cell(symbol(top), kind)
        trace.cells[len(trace)] = table.place(symbol(top), kind)
        trace.facing[len(trace)] = in_glyphs(signs)
        choices = handles(top) if ">" in signs else []
        if signs[:1] in ("<", "=") and position < len(tokens):
            choices.insert(0, SHIFT_CHOICE)
        pair = f"{grammar.labels[symbol(top)]} and {tokens.label(grammar, position)}"
        return choices or ("no rule has the handle as its right side" if signs else f"no relation holds between {pair}")

    def pushed(before: int, top: int, choice: int) -> None:
        trace.signs[top] = in_glyphs(cell(symbol(trace.belows[top]), symbol(top))) or "?"

    return _drive(trace, 0, options, decide, pushed)
