"""Each cause of an error, in a sentence or two."""

from pathlib import PurePath

from grammar_tui.engine.analysis import Analysis
from grammar_tui.engine.methods import METHODS
from grammar_tui.explain.failures.cuts import Cursor, Cuts, Piece
from grammar_tui.explain.failures.search import Departure
from grammar_tui.explain.why.lr import why_settled
from grammar_tui.lexing.lexer import IGNORED, LexRule, Offer
from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.model.citing import cite
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.words import shorten, visible
from grammar_tui.parsing.diagnosis import Diagnosis
from grammar_tui.parsing.machine import choice_of
from grammar_tui.parsing.trace import SHIFT_CHOICE, Move, ParseError, Trace


def quoted(text: str) -> str:
    return f"“{visible(shorten(text, 30))}”"


def place_of(grammar: Grammar, rule: LexRule) -> str:
    if rule.source is None:
        return visible(shorten(rule.pattern, 30))
    name = "" if rule.source.name == grammar.source.name else f"{visible(PurePath(rule.source.name).name)}, "
    return f"{name}line {rule.source.line_of(rule.span.start)}"


def _at(tokens: Tokens, offset: int) -> str:
    return "{}:{}".format(*tokens.source.locate(offset))


def _outcome(whole: bool) -> str:
    return "the whole input parses" if whole else "the parse gets past this error"


def unknown() -> Diagnosis:
    return Diagnosis("unknown", "The search for another cut or another choice that gets further ran out of its budget.")


def by_text(trace: Trace, error: ParseError) -> Diagnosis:
    grammar, tokens = trace.grammar, trace.tokens
    if tokens.kind(error.position) == UNKNOWN:
        text = tokens.text(error.position)
        remedy = "If it is to be skipped, add it to %ignore or give --ignore." if text.isspace() else ""
        return Diagnosis("text", f"The grammar has no terminal for {quoted(text)}. {remedy}".strip())
    what = "the input to end" if error.position >= len(tokens) else tokens.label(grammar, error.position)
    inner = [grammar.rules[found.rule] for found in error.in_progress]
    rule = next((rule for rule in inner if not grammar.symbols[rule.lhs].helper), None)
    where = f", inside {grammar.labels[rule.lhs]} (line {grammar.line_of(rule)})" if rule else ""
    return Diagnosis("text", f"The text is at fault: the grammar does not allow {what} here{where}.")


def by_method(trace: Trace, error: ParseError) -> Diagnosis:
    """Where the step at fault is not known."""
    title = METHODS[trace.method].title
    if trace.moves[error.step] == Move.STOP:
        text = f"The choices that {title} makes at its conflicts lead it round in a circle."
    else:
        text = f"The grammar allows this, but does not suit {title}, which made a wrong choice on the way."
    steps = [step for step in trace.forks if step <= error.step]
    return Diagnosis(
        "conflict", f"{text} --method earley takes any grammar.", steps[-1] if steps else None, method="earley"
    )


def _action(grammar: Grammar, choice: int, token: str, top_down: bool) -> str:
    if choice == SHIFT_CHOICE:
        return f"shift {token}"
    rule = grammar.rules[choice]
    shown = f"{shorten(cite(grammar, rule), 70)} (line {grammar.line_of(rule)})"
    return f"{'expand' if top_down else 'reduce'} by {shown}" if choice else "accept"


def by_choice(analysis: Analysis, method: str, tokens: Tokens, blamed: Departure, whole: bool) -> Diagnosis:
    grammar, top_down = analysis.sets_for(method).grammar, METHODS[method].top_down
    top, kind = blamed.top, blamed.piece.kind
    token, at = grammar.labels[kind], _at(tokens, blamed.piece.start)
    better = f"If it is made to {_action(grammar, blamed.choice, token, top_down)}, {_outcome(whole)}."
    if top_down:
        taken, where = analysis.ll1_table().rules(top, kind)[0], f"for {grammar.labels[top]}"
    else:
        table = analysis.lr_table(method)
        if blamed.standing == "precedence":
            resolutions = table.settled(top, kind)
            deciding = next((r for r in resolutions if r.rule == blamed.choice), None)
            deciding = deciding or next((r for r in resolutions if r.outcome != "shift"), resolutions[0])
            text = f"At {at}, on {token}, a declaration decided for the parser. {why_settled(grammar, deciding).text}"
            return Diagnosis("precedence", f"{text} {better}", token=blamed.piece.after.token - 1)
        taken, where = choice_of(table.actions(top, kind)[0]), f"in state {top}"
    text = f"At {at}, the conflict {where} on {token} made the parser {_action(grammar, taken, token, top_down)}."
    return Diagnosis("conflict", f"{text} {better}", token=blamed.piece.after.token - 1)


def winner_at(cuts: Cuts, at: Cursor) -> Offer | None:
    """The offer that the lexer took there."""
    own = cuts.own(at)
    offers = [offer for offer in cuts.offers(at.offset, at.mode) if own and offer.kind == own.kind]
    return next((offer for offer in offers if own and offer.end == own.after.offset), offers[0] if offers else None)


def by_lexer(cuts: Cuts, at: Cursor, better: Piece, whole: bool) -> Diagnosis:
    own, lexer, wanted = cuts.own(at), cuts.lexer, better.offer
    assert own
    assert lexer
    assert wanted
    grammar, winner = lexer.grammar, winner_at(cuts, at)
    ours, theirs = cuts.text[at.offset : winner.end if winner else own.after.offset], cuts.text[at.offset : wanted.end]
    rule = f" ({place_of(grammar, winner.rule)})" if winner else ""
    did = {IGNORED: "was skipped", UNKNOWN: "became no terminal"}.get(
        own.kind
    ) or f"was cut as {grammar.labels[own.kind]}"
    name = "skipped text" if wanted.kind == IGNORED else grammar.labels[wanted.kind]
    other = f"{'' if ours == theirs else f'{quoted(theirs)} '}would parse as {name} ({place_of(grammar, wanted.rule)})"
    reach = "" if whole else ", beyond this error"
    text = f"At {_at(cuts.tokens, at.offset)}, {quoted(ours)} {did}{rule}, and {other}{reach}."
    if own.kind == IGNORED:
        remedy = f"The parser never sees what is ignored: take {name} out of the rules, or stop ignoring it."
    elif winner and own.kind > 0 and _is_keyword(grammar, own.kind, ours):
        remedy = f"To allow the keyword there, add {grammar.labels[own.kind]} as an alternative to {name}."
        if grammar.conventions.general_method:  # where any slip before a keyword parses with it as a name
            remedy += " If it is meant as the keyword, the text is at fault."
        if lexer.splits_words and len(ours) < len(theirs) and theirs.isidentifier():
            remedy = r"The keyword's rule splits the word: end its pattern with \b."
    else:
        lost = f"It lost because {lexer.why_lost(wanted, winner)}. " if winner else ""
        # Otherwise another order would only make the other lose.
        is_narrower = len(ours) < len(theirs) or (wanted.kind > 0 and _is_keyword(grammar, wanted.kind, theirs))
        usual = winner and is_narrower and lexer.remedy(wanted, winner, theirs)
        remedy = f"{lost}{usual or 'Make the two patterns differ, or let the rule take either terminal'}."
    return Diagnosis("lexer", f"{text} {remedy}", token=at.token, rule=(winner or wanted).rule)


def _is_keyword(grammar: Grammar, kind: int, text: str) -> bool:
    pattern = grammar.symbols[kind].pattern
    spelled = pattern.value if pattern and not pattern.is_regex else "" if pattern else grammar.names[kind]
    return text.isidentifier() and text.lower() in spelled.lower()
