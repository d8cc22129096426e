"""Our automata leave out the rules that derive no sentence, as Bison does. Some tools keep them."""

from dataclasses import replace

from grammar_tui.model.diagnostics import note
from grammar_tui.model.grammar import Grammar
from grammar_tui.properties.digraph import reachable
from grammar_tui.properties.sets import Sets


def noting_unproductive(grammar: Grammar) -> Grammar:
    sets = Sets(grammar)
    barren = reachable(sets.mentions(grammar.rules), grammar.start) - sets.productive
    if not barren:
        return grammar
    symbol, tool = grammar.symbols[min(barren)], grammar.conventions.tool
    message = (
        f"{tool} also builds states for the rules with {symbol.label}, which derives nothing, so it may count more"
    )
    return replace(grammar, diagnostics=(*grammar.diagnostics, note("states", message, symbol.span)))
