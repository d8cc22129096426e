"""A step of a trace in words, and the cell that it reads."""

from collections.abc import Hashable

from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.ambiguities import ambiguity_summary
from grammar_tui.explain.facts import Cell, Reason, TokenFact, heading
from grammar_tui.explain.forks import GLR_MOVES, fork_brief, fork_words, forks_summary
from grammar_tui.explain.why.charts import chart_words
from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.citing import cite, head_of, places_of
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.words import count, listing, shorten, visible
from grammar_tui.parsing.glr_trace import GLRTrace
from grammar_tui.parsing.trace import Move, OpenRule, ParseError, Repair, Trace

MOST_EXPECTED = 12
MOST_WITH_PHRASES = 7
FEW_EXPECTED = 4  # of a set that is too large to list
MOST_REPAIRS = 10


def rule_of(trace: Trace, step: int) -> int | None:
    return trace.arguments[step] if trace.moves[step] in (Move.REDUCE, Move.PREDICT) else None


def handle_size(trace: Trace, step: int) -> int:
    return len(trace.grammar.rules[trace.arguments[step]].rhs) if trace.moves[step] == Move.REDUCE else 0


def cell_of(trace: Trace, step: int) -> Cell | None:
    if not (METHODS[trace.method].one_token or isinstance(trace, GLRTrace)):
        return Cell(*place) if (place := trace.cells.get(step)) else None
    top, lookahead = trace.tops[step], trace.tokens.kind(trace.positions[step])
    if lookahead == UNKNOWN or Move.STOP < trace.moves[step] < Move.FORK or step in trace.notes:
        return None
    if not trace.top_down:
        return Cell(trace.states[top], lookahead)
    return None if trace.grammar.is_terminal(trace.symbols[top]) else Cell(trace.symbols[top], lookahead)


def _rank(text: str) -> int:
    """What ends or separates is most often what is missing."""
    return 0 if text in (";", ",", ")", "]", "}") else 2 if text.isidentifier() else 1


def _terminal_word(grammar: Grammar, error: ParseError, terminal: int) -> str:
    """Among nonterminals, a literal of EBNF has its quotes."""
    symbol = grammar.symbols[terminal]
    quoted = error.phrases and grammar.settings.written and symbol.spelling.startswith(("'", '"'))
    return visible(symbol.spelling) if quoted else symbol.label


def _expected_words(grammar: Grammar, error: ParseError) -> str:
    labels = [grammar.labels[symbol] for symbol in error.phrases]
    words = [f"{'an' if label.lstrip('_').lower().startswith(tuple('aeiou')) else 'a'} {label}" for label in labels]
    rest = grammar.in_order(error.expected & ~error.covered)
    names = {t: _terminal_word(grammar, error, t) if t else "the end of input" for t in rest}
    if len(words) + len(rest) <= (MOST_WITH_PHRASES if words else MOST_EXPECTED):
        return listing([*words, *names.values()], "or", MOST_EXPECTED)
    ranks = {t: _rank(grammar.labels[t].strip("'\"")) if t else 0 for t in rest}
    closers = [names[t] for t in rest if not ranks[t]]
    others = [names[t] for t in sorted(rest, key=ranks.__getitem__) if ranks[t]]  # signs say more than keywords
    return listing([*closers, *words, *others], "or", max(FEW_EXPECTED, len(closers) + bool(words)))


def is_abridged(error: ParseError) -> bool:
    return bool(error.phrases) or error.expected.bit_count() > MOST_EXPECTED


def error_message(trace: Trace, error: ParseError) -> str:
    if trace.moves[error.step] == Move.STOP:
        return f"stopped: {trace.stopped}"
    grammar, tokens = trace.grammar, trace.tokens
    if error.position in tokens.faults:
        return tokens.faults[error.position]
    token, text = tokens.label(grammar, error.position), visible(shorten(tokens.text(error.position), 30))
    if grammar.conventions.characters:
        from grammar_tui.explain.failures.characters import character_message

        message = character_message(trace, error)
    elif error.position >= len(tokens):
        message = "the input ends too soon"
    elif tokens.kinds[error.position] == UNKNOWN:
        message = f"no terminal matches {text if text.isalnum() else f'“{text}”'}"
    else:
        token = _terminal_word(grammar, error, tokens.kinds[error.position])
        message = f"unexpected {token}" if tokens.by_name or text in token else f"unexpected {token} ({text})"
    if error.expected and not grammar.conventions.characters:
        message += f"; expected {_expected_words(grammar, error)}"
    if trace.is_sentence:
        blame = "a conflict was decided the wrong way" if trace.forks else "this method went wrong"
        message += f". Yet the input is a sentence, as Earley's method shows: {blame}"
    return message


def brief(trace: Trace, step: int, expanded: bool = False) -> str:
    """The action as the book's table of moves has it."""
    grammar, move, argument = trace.grammar, trace.moves[step], trace.arguments[step]
    if move in GLR_MOVES and isinstance(trace, GLRTrace):
        return fork_brief(trace, step)
    if move == Move.SHIFT:
        return f"shift {argument}" if argument >= 0 else "shift"
    if move == Move.CHART:
        return chart_words(trace, step, briefly=True, expanded=expanded)
    if move == Move.RETURN:
        return f"dead end; back to step {argument + 1}"
    if move == Move.MATCH:
        return f"match {grammar.labels[trace.symbols[trace.tops[step]]]}"
    name = Move(move).name.lower().replace("_", " ")
    if move in (Move.POP, Move.SKIP, Move.INSERT, Move.RESUME):
        return f"{name} {_subject(trace, step)}"
    if rule_of(trace, step) is None:
        return name
    return f"{name} {grammar.show(grammar.rules[argument]) if expanded else _applied(trace, step, briefly=True)}"


def _applied(trace: Trace, step: int, briefly: bool = False) -> str:
    """A helper is named with the rule that it is part of, where a dot shows how far the parser has come."""
    grammar, rule = trace.grammar, trace.grammar.rules[trace.arguments[step]]
    places = places_of(grammar, rule.number)
    if not (places and places[0].bracket):
        return cite(grammar, rule)
    part, owner = f"{'' if rule.rhs else 'empty '}{grammar.labels[rule.lhs]}", head_of(rule, places)
    if owner is None:
        return grammar.show(rule)
    dot = 0 if trace.moves[step] == Move.PREDICT else None
    return f"{part} in {grammar.labels[owner] if briefly else cite(grammar, rule, dot)}"


def _subject(trace: Trace, step: int) -> str:
    """What a move of recovery acts on."""
    if trace.moves[step] == Move.SKIP:
        return trace.tokens.label(trace.grammar, trace.positions[step])
    return trace.grammar.labels[
        trace.symbols[trace.tops[step]] if trace.moves[step] == Move.POP else trace.arguments[step]
    ]


def repair_words(trace: Trace, repair: Repair) -> str:
    grammar = trace.grammar
    return ", ".join(
        f"{verb} {grammar.labels[n] if verb == 'insert' else trace.tokens.label(grammar, n)}" for verb, n in repair
    )


def in_words(trace: Trace, step: int) -> str:
    note = trace.notes.get(step) or (
        "the real parser would not: precedence rules it out" if step in trace.overruled else ""
    )
    return f"{_move_in_words(trace, step)} ({note})" if note else _move_in_words(trace, step)


def _move_in_words(trace: Trace, step: int) -> str:
    grammar, move, argument = trace.grammar, trace.moves[step], trace.arguments[step]
    token = trace.tokens.label(grammar, trace.positions[step])
    if move in GLR_MOVES and isinstance(trace, GLRTrace):
        return fork_words(trace, step)
    if move == Move.SHIFT:
        return f"shift {token}, and go to state {argument}" if argument >= 0 else f"shift {token}"
    if move == Move.CHART:
        return chart_words(trace, step, briefly=False)
    if move == Move.RETURN:
        return f"a dead end, so go back to step {argument + 1} and take its next choice"
    if move == Move.REDUCE:
        rule = grammar.rules[argument]
        text = f"reduce by rule {argument}, {_applied(trace, step)}"
        if not trace.has_states:
            return text
        pushed = trace.after(step)
        below = trace.states[trace.belows[pushed]]
        return f"{text}; then GOTO[{below}, {grammar.labels[rule.lhs]}] = {trace.states[pushed]}"
    if move == Move.PREDICT:
        return f"on {token}, expand by rule {argument}, {_applied(trace, step)}"
    if move == Move.MATCH:
        return f"match {grammar.labels[trace.symbols[trace.tops[step]]]}: pop it, and read on"
    if move == Move.ACCEPT and trace.unread:
        return f"accept what has been read, and leave {count(len(trace.unread), 'token')} unread"
    if move == Move.ACCEPT:
        return (
            f"accept: the input is a sentence{_rule_list(trace)}"
            if trace.accepted
            else f"done, after {count(len(trace.errors), 'error')}"
        )
    if move in (Move.ERROR, Move.STOP):
        return error_message(trace, trace.errors[argument])
    if move == Move.RESUME:
        return f"recovery: push {_subject(trace, step)} as if it had been parsed, and go on"
    return f"recovery: {brief(trace, step)}"


def _rule_list(trace: Trace) -> str:
    if isinstance(trace, GLRTrace) and trace.trees != 1:
        return f"; this is {tree_words(trace)}"
    shown = trace.method in ("precedence", "operator") and len(trace.rules) < 200
    return f"; the rules were {' '.join(map(str, trace.rules))}" if shown else ""


def tree_words(trace: Trace) -> str:
    if trace.ambiguities:
        return f"tree {trace.tree + 1:,}, passed over" if trace.tree else "tree 1, which is taken"
    if trace.trees == "infinite":
        return "one of infinitely many trees"
    if not trace.trees or trace.trees == 1:
        return "1 tree" if trace.trees else ""
    huge = trace.trees.bit_length() > 200
    return (
        f"one of more than 10^{(trace.trees.bit_length() - 1) * 30102 // 100000} trees"
        if huge
        else f"tree {trace.tree + 1:,} of {trace.trees:,}"
    )


def open_rules(grammar: Grammar, error: ParseError) -> list[OpenRule]:
    """Each written alternative once, at its innermost place."""
    found: dict[Hashable, OpenRule] = {}
    for entry in error.in_progress:
        places = places_of(grammar, entry.rule)
        key = entry if not places else places[0].alternative if len(places) == 1 else grammar.rules[entry.rule].lhs
        first = found.setdefault(key, entry)
        if places and not places[0].bracket and grammar.symbols[grammar.rules[first.rule].lhs].helper:
            found[key] = first._replace(start=min(first.start, entry.start))  # where the rule began, not its helper
    return list(found.values())


def error_reasons(trace: Trace, error: ParseError) -> list[Reason]:
    reasons = [heading("In progress, innermost first")] if error.in_progress else []
    for rule, dot, start in open_rules(trace.grammar, error):
        line, column = trace.tokens.source.locate(trace.tokens.span(start).start)
        reasons.append(Reason(f"Begun at line {line}, column {column} of the input:", rule, dot, link=TokenFact(start)))
    if error.repairs:
        reasons.append(
            Reason("The cheapest repairs; the first is made:" if error.repairs[1:] else "The cheapest repair:")
        )
        reasons += [Reason(f"  {repair_words(trace, repair)}") for repair in error.repairs[:MOST_REPAIRS]]
        if len(error.repairs) > MOST_REPAIRS:
            reasons.append(Reason(f"  and {len(error.repairs) - MOST_REPAIRS} more"))
    return reasons


def fork_note(trace: Trace) -> str | None:
    """What a user must know when a run went through a conflict."""
    if isinstance(trace, GLRTrace):
        return forks_summary(trace)
    if trace.ambiguities:
        return ambiguity_summary(trace)
    if not trace.forks:
        return None
    choice = "took the earliest rule" if trace.top_down else "shifted, or else took the earliest rule"
    return f"the run met {count(len(trace.forks), 'conflict')}, the first at step {min(trace.forks) + 1}; it {choice}"
