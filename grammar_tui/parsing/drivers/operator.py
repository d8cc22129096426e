"""The operator-precedence driver.

It finds handles by terminals alone. So that it accepts only sentences, each handle is checked against
the rules, and keeps every nonterminal that it could be. Which one it is shows only later, so the
trace is written in a second pass, with the unit rules that the parser itself passes over.
"""

from dataclasses import dataclass, field

from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.model.grammar import END, Rule
from grammar_tui.model.progress import report
from grammar_tui.parsing.drivers.charts import reject
from grammar_tui.parsing.trace import SHIFT_CHOICE, Move, RunOptions, Trace
from grammar_tui.tables.precedence import GLYPHS, OperatorPrecedence, in_glyphs


@dataclass(eq=False)
class _Phrase:
    cell: tuple[int, int]  # the two terminals whose relation called for it
    terminal: int | None = None
    parts: list["_Phrase"] = field(default_factory=list)
    could_be: dict[int, Rule] = field(default_factory=dict)
    chosen: int | None = None


def _could_be(table: OperatorPrecedence, parts: list[_Phrase]) -> dict[int, Rule]:
    grammar = table.grammar
    found: dict[int, Rule] = {}
    first = next(part.terminal for part in parts if part.terminal is not None)
    for rule, _ in grammar.uses[first]:
        pairs = zip(rule.rhs, parts, strict=False)
        if (
            len(rule.rhs) == len(parts)
            and all(s == p.terminal or s in p.could_be for s, p in pairs)
            and table.sets.is_useful(rule)
        ):
            found.setdefault(rule.lhs, rule)
    queue = list(found)
    for symbol in queue:
        for rule, _ in grammar.uses[symbol]:
            if len(rule.rhs) == 1 and rule.number and rule.lhs not in found and table.sets.is_useful(rule):
                found[rule.lhs] = rule
                queue.append(rule.lhs)
    return found


def _phrases(table: OperatorPrecedence, tokens: Tokens) -> tuple[list[_Phrase], str]:
    """In the order made, and why the run failed, if it did."""
    grammar, cell = table.grammar, table.relations.cell
    made: list[_Phrase] = []
    stack: list[_Phrase] = []
    terminals, position = [END], 0
    while True:
        if not len(made) & 1023:
            report("steps", len(made))
        pair = (terminals[-1], tokens.kind(position))
        if pair == (END, END):
            if len(stack) == 1 and grammar.start in stack[0].could_be:
                stack[0].chosen = grammar.start
                return made, ""
            return made, "the stack does not hold the start symbol"
        signs = "" if pair[1] == UNKNOWN else cell(*pair)
        if not signs:
            return made, f"no relation holds between {grammar.labels[pair[0]]} and {tokens.label(grammar, position)}"
        if signs[0] != ">" and position < len(tokens):
            made.append(_Phrase(pair, pair[1]))
            terminals.append(pair[1])
            position += 1
        else:
            size, last = 1, terminals.pop()
            while len(terminals) > 1 and "=" in cell(terminals[-1], last):
                size, last = size + 1, terminals.pop()
            parts: list[_Phrase] = []
            while stack and (size or stack[-1].terminal is None):
                size -= stack[-1].terminal is not None
                parts.insert(0, stack.pop())
            could_be = _could_be(table, parts)
            if not could_be:
                return made, "no rule fits the handle"
            made.append(_Phrase(pair, None, parts, could_be))
        stack.append(made[-1])


def run_operator(table: OperatorPrecedence, tokens: Tokens, options: RunOptions) -> Trace:
    made, fault = _phrases(table, tokens)
    chains: dict[_Phrase, list[Rule]] = {}
    for phrase in (phrase for phrase in reversed(made) if phrase.terminal is None):
        chain = [phrase.could_be[next(iter(phrase.could_be)) if phrase.chosen is None else phrase.chosen]]
        while len(chain[-1].rhs) == 1 and not table.grammar.is_terminal(chain[-1].rhs[0]):
            chain.append(phrase.could_be[chain[-1].rhs[0]])
        for part, symbol in zip(phrase.parts, chain[-1].rhs, strict=True):
            part.chosen = symbol
        chains[phrase] = chain[::-1]
    trace = Trace(table.grammar, "operator", tokens, top_down=False)
    top = position = 0
    for phrase in made:
        signs = table.relations.cell(*phrase.cell)
        trace.cells[len(trace)] = table.place(*phrase.cell)
        trace.facing[len(trace)] = in_glyphs(signs)
        if len(signs) > 1:
            trace.forks[len(trace)] = [SHIFT_CHOICE]
        choices = [rule.number for rule in chains[phrase]] if phrase in chains else [SHIFT_CHOICE]
        for index, choice in enumerate(choices):
            if index:
                trace.notes[len(trace)] = "a unit rule, which the relations do not see"
            top, position = trace.apply(choice, top, position)
            trace.signs[top] = GLYPHS[signs[0]] if choice == SHIFT_CHOICE else ""
    if fault:
        reject(trace, top, position, why=fault)
    else:
        trace.record(Move.ACCEPT, 0, top, position)
    return trace
