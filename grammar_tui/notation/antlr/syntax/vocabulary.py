"""The types of tokens, and the literals that stand for them."""

from collections.abc import Iterable, Iterator

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source
from grammar_tui.notation.antlr.syntax.tree import (
    EOF,
    PARSER_CHANNEL,
    Alternative,
    Code,
    Element,
    File,
    Not,
    Ref,
    Rule,
    Text,
    Token,
    elements_in,
)


class Vocabulary:
    def __init__(self, files: tuple[File, ...], parser_rules: dict[str, Rule], lexer_files: tuple[File, ...]) -> None:
        self.tokens: dict[str, Token] = {}  # by name, without EOF
        self.literals: dict[str, Token] = {}  # by spelling; every literal of the parser rules is here
        self.implicit: list[Rule] = []  # for literals that no rule names; they come before all other lexer rules
        self.undefined: list[Token] = []  # used by the parser, and neither defined nor declared
        rules: dict[str, Rule] = {}
        for rule in (rule for file in lexer_files for rule in file.rules):
            rules.setdefault(rule.name, rule)
        aliases: dict[str, list[Rule]] = {}
        for rule in rules.values():
            if rule.is_token and (literal := _sole_literal(rule)):
                aliases.setdefault(literal.spelling, []).append(rule)
        used = list(_terminals(parser_rules.values()))
        if not lexer_files or lexer_files[0].kind == "combined":
            own = _terminals(rule for rule in rules.values() if not rule.is_token) if lexer_files else used
            for source, atom in own:
                if isinstance(atom, Text) and atom.spelling not in aliases and atom.spelling not in self.tokens:
                    self._imply(source, atom)
        self._define([rule for rule in rules.values() if rule.is_token and not rule.fragment], aliases)
        for file in (*lexer_files, *files):
            for name in file.tokens:
                self.tokens.setdefault(name.text, Token(name.text, file.source, name.span))
        for source, atom in used:
            if isinstance(atom, Text):
                if atom.spelling not in self.literals:
                    raise SourceError(source, atom.span, _no_token(atom, aliases.get(atom.spelling, [])))
            elif atom.name not in self.tokens:
                self.tokens[atom.name] = Token(atom.name, source, atom.span)
                self.undefined += [self.tokens[atom.name]] if lexer_files else []

    def _imply(self, source: Source, text: Text) -> None:
        alternative = Alternative((Element(text, text.span),), text.span, text.span)
        self.implicit.append(rule := Rule(text.spelling, text.span, text.span, text.span, (alternative,), source))
        self.tokens[rule.name] = self.literals[rule.name] = Token(rule.name, source, text.span, text)

    def _define(self, rules: list[Rule], aliases: dict[str, list[Rule]]) -> None:
        seen = {_type_given(rule, one) for rule in rules for one in rule.alternatives}
        for rule in rules:
            literal = _sole_literal(rule)
            commands = {command.name for one in rule.alternatives for command in one.commands}
            if literal or rule.name in seen or not commands & {"type", "more"}:
                literal = literal if literal and len(aliases[literal.spelling]) == 1 else None
                token = Token(rule.name, rule.source, rule.name_span, literal, rule.name not in seen)
                self.tokens[rule.name] = token
                if literal:
                    self.literals[literal.spelling] = token


def _type_given(rule: Rule, alternative: Alternative) -> str | None:
    """To the parser."""
    name: str | None = rule.name
    for command in alternative.commands:
        if command.name == "channel" and command.argument not in PARSER_CHANNEL:
            return None
        if command.name in ("type", "skip", "more"):
            name = command.argument or None
    return name


def _sole_literal(rule: Rule) -> Text | None:
    """ANTLR lets a literal stand for a rule of just these shapes."""
    first = rule.alternatives[0]
    if rule.fragment or rule.options or len(rule.alternatives) > 1 or not first.elements or len(first.commands) > 2:
        return None
    head, *rest = first.elements
    if rest and (len(rest) > 1 or first.commands or not isinstance(rest[0].atom, Code)):
        return None
    if sum(bool(command.argument) for command in first.commands) > 1:
        return None
    return head.atom if isinstance(head.atom, Text) and not head.suffix else None


def _terminals(rules: Iterable[Rule]) -> Iterator[tuple[Source, Ref | Text]]:
    for rule in rules:
        for element in elements_in(rule.alternatives):
            for atom in element.atom.members if isinstance(element.atom, Not) else (element.atom,):
                if isinstance(atom, Text) or (isinstance(atom, Ref) and atom.is_token and atom.name != EOF):
                    yield rule.source, atom


def _no_token(text: Text, rules: list[Rule]) -> str:
    if rules:
        return f"{text.spelling} could be {rules[0].name} or {rules[1].name}; write the token's name"
    return f"no lexer rule is just {text.spelling}, and only a combined grammar can make a token of a literal"
