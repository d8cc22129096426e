"""What ANTLR would refuse in the parser rules, and where its parser may do more than they say."""

import re
from collections.abc import Iterator

from grammar_tui.model.diagnostics import Diagnostic, warning
from grammar_tui.model.grammar import Grammar, Helper, Rule
from grammar_tui.model.words import listing
from grammar_tui.notation.antlr.lowering import Lowering
from grammar_tui.notation.antlr.syntax.tree import Block, Code, Ref, elements_in, option
from grammar_tui.properties.digraph import cycles
from grammar_tui.properties.sets import Sets, deriving

# What an action must name to reject a text, to move in it or to change the tree, unless a predicate reads its work.
_MEDDLING = re.compile(
    r"(?i)\b(?:throw|raise|panic|notifyErrorListeners|_input|_errHandler|get(?:Token|Input)(?:Stream|Source)"
    r"|consume|match|seek|(?:add|removeLast)Child|(?:push|pop)?mode|set(?:Type|Text|Channel))\b"
)


def about_code(lowering: Lowering) -> Iterator[Diagnostic]:
    found = [
        (rule, element.atom)
        for rule in lowering.rules.values()
        for element in elements_in(rule.alternatives)
        if isinstance(element.atom, Code)
    ]
    is_read = any(code.is_predicate for _, code in found)
    opaque = option(lowering.family.parser.root.options, "superClass") is not None
    for rule in lowering.rules.values():
        for atoms in ([element.atom for element in one.elements] for one in rule.alternatives):
            first = next((atom for atom in atoms if not isinstance(atom, Code)), None)
            if isinstance(first, Ref) and first.name == rule.name and first is not atoms[0]:
                message = f"ANTLR refuses this left recursion: no code may stand before {rule.name}"
                yield warning("left-recursion", message, lowering.place(rule.source, atoms[0].span), rule.name)
    for rule, code in found:
        text, span = rule.source.slice(code.span), lowering.place(rule.source, code.span)
        if code.is_predicate:
            message = f"this predicate of {rule.name} is not run, and counts as true: ANTLR may choose otherwise"
            yield warning("predicate", message, span, rule.name)
        elif _MEDDLING.search(text) or (opaque and "(" in text) or (is_read and re.search(r"[(=]|\+\+|--", text)):
            message = f"this action of {rule.name} is not run, and could change what ANTLR accepts or builds"
            yield warning("action", message, span, rule.name)


def about_tokens(lowering: Lowering) -> Iterator[Diagnostic]:
    for token in lowering.family.vocabulary.undefined:
        message = f"no lexer rule makes {token.name}, and tokens {{…}} does not declare it"
        yield warning("undefined", message, lowering.place(token.source, token.span), token.name)
    hidden = {name for name, token in lowering.tokens.items() if token.hidden}
    for rule in lowering.rules.values():
        for element in elements_in(rule.alternatives):
            span, atom = lowering.place(rule.source, element.span), element.atom
            if option(element.options, "assoc"):
                yield warning("assoc", "ANTLR ignores assoc here; write it at the start of the alternative", span)
            empty = isinstance(atom, Block) and any(
                all(isinstance(inner.atom, Code) for inner in one.elements) for one in atom.alternatives
            )
            if empty and element.suffix in ("*", "+"):
                yield warning("cycle", _EMPTY_LOOP, span)
            elif isinstance(atom, Ref) and atom.name in hidden and element.suffix in ("", "+"):
                hidden.remove(atom.name)
                message = f"{rule.name} needs {atom.name}, which the lexer skips or sends to another channel"
                yield warning("ignored", message, span, atom.name)


_EMPTY_LOOP = "ANTLR refuses this loop: what it repeats can match nothing"


def about_rules(grammar: Grammar) -> Iterator[Diagnostic]:
    sets, start = Sets(grammar), grammar.symbols[grammar.start]
    if grammar.start in deriving(grammar, (t for t in grammar.terminals if t != grammar.end_token)):
        message = f"the start rule {start.name} can end without EOF, so ANTLR may leave the rest of a text unread"
        yield warning("no-eof", message, start.span, start.name)
    at_end = deriving(grammar, [grammar.end_token])
    corners: list[list[int]] = [[] for _ in grammar.symbols]
    for rule in grammar.rules[1:]:
        symbol, again = grammar.symbols[rule.lhs], _begins_with_itself(rule)
        corners[rule.lhs] += sets.leading(rule.rhs)[again:]
        if again and sets.all_nullable(rule.rhs[1:]):
            message = f"ANTLR refuses this left recursion: all that follows {symbol.name} here can match nothing"
            looping = symbol.helper in (Helper.STAR, Helper.PLUS)
            yield warning("cycle", _EMPTY_LOOP, rule.span) if looping else _refused(grammar, rule, message)
        elif again and symbol.helper and all(inner in at_end for inner in rule.rhs[1:]):
            yield warning("cycle", "ANTLR refuses this loop: what it repeats can match just EOF, for ever", rule.span)
    for number in grammar.nonterminals:
        rules = grammar.rules_of[number]
        if rules and not grammar.symbols[number].helper and all(map(_begins_with_itself, rules)):
            name = grammar.names[number]
            yield _refused(grammar, rules[0], f"ANTLR refuses {name}: it needs an alternative that begins otherwise")
    for loop in cycles(corners):
        yield from _indirect(grammar, sets, set(loop))


def _begins_with_itself(rule: Rule) -> bool:
    return rule.rhs[:1] == (rule.lhs,)


def _refused(grammar: Grammar, rule: Rule, message: str) -> Diagnostic:
    return warning("left-recursion", message, rule.span, grammar.names[rule.lhs])


def _indirect(grammar: Grammar, sets: Sets, loop: set[int]) -> Iterator[Diagnostic]:
    named = [symbol for symbol in sorted(loop) if not grammar.symbols[symbol].helper]
    for first in named[:1]:
        rule = next(r for r in grammar.rules_of[first] if loop & {*sets.leading(r.rhs)[_begins_with_itself(r) :]})
        name, others = grammar.names[first], listing([grammar.names[symbol] for symbol in named[1:]])
        how = f"through {others}" if others else "inside brackets, or after what can match nothing"
        message = f"ANTLR refuses this left recursion: {name} begins with itself {how}"
        yield _refused(grammar, rule, f"{message}. It takes only an alternative whose first word is its own rule")
