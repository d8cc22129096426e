"""Why a token is what it is: the lexer rule that won, and those that lost."""

from grammar_tui.engine.analysis import Analysis
from grammar_tui.explain.facts import Answer, Fact, LexRuleFact, LineFact, Reason, heading
from grammar_tui.explain.failures.advice import place_of, quoted, winner_at
from grammar_tui.explain.failures.cuts import Cursor, Cuts
from grammar_tui.lexing.lexer import IGNORED, LexRule, Offer
from grammar_tui.lexing.tokens import UNKNOWN, Tokens
from grammar_tui.lexing.watchdog import watchdog
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.progress import report
from grammar_tui.model.words import shorten, visible

MOST_LOSERS = 30


def link_to(grammar: Grammar, rule: LexRule) -> Fact | None:
    if rule.source is None:
        return None
    line = rule.source.line_of(rule.span.start)
    return LineFact(line) if rule.source.name == grammar.source.name else LexRuleFact(rule.source, line)


def _cited(grammar: Grammar, offer: Offer, text: str, remark: str = "") -> Reason:
    name = {IGNORED: "skipped", UNKNOWN: "no terminal"}.get(offer.kind) or grammar.labels[offer.kind]
    place = f", {place_of(grammar, offer.rule)}" if offer.rule.source else ""
    rule = visible(shorten(offer.rule.pattern, 60))
    return Reason(f"{name}: {rule}{place} matches {quoted(text)}{remark}", link=link_to(grammar, offer.rule))


def about_token(analysis: Analysis, tokens: Tokens, position: int) -> Answer:
    grammar, lexer = analysis.grammar, analysis.input_reader.lexer
    start, kind, text = tokens.starts[position], tokens.kinds[position], tokens.source.text
    question = f"Why is {quoted(tokens.text(position))} {'no terminal' if kind == UNKNOWN else grammar.labels[kind]}?"
    if tokens.by_name:
        return Answer(question, [Reason("The input names its terminals, so no lexer was run.")])
    allowed = -1
    if lexer.contextual:
        context = lexer.context()
        for read, before in enumerate(tokens.kinds[:position]):
            if not read & 255:
                report("tokens", read)
            context.feed(before)
        allowed = context.allowed
    with watchdog(tokens) as watch:
        cuts, at = Cuts(tokens, lexer, watch), Cursor(position, start, tokens.mode(position))
        offers, winner = cuts.offers(start, at.mode), winner_at(cuts, at)
    if winner:
        reasons = [heading("The rule that won"), _cited(grammar, winner, text[start : winner.end])]
    else:
        reasons = [Reason("No rule matches here." if kind == UNKNOWN else "No one rule matches it: the lexer made it.")]
    losers = [offer for offer in offers if offer is not winner]
    reasons.append(heading("The rules that lost") if losers else Reason("No other rule matches here."))
    for offer in losers[:MOST_LOSERS]:
        fits = offer.kind < 0 or allowed >> offer.kind & 1
        why = f", but {lexer.why_lost(offer, winner)}" if winner else ""
        reasons.append(
            _cited(grammar, offer, text[start : offer.end], why if fits else ", but the parser cannot take it here")
        )
    return Answer(question, reasons)
