"""The log that a Bison parser prints under yydebug, as an input."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_tui.lexing.names import Names
from grammar_tui.lexing.tokens import UNKNOWN, Tokens, check_length
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source
from grammar_tui.model.words import count, listing, shorten, visible

_LOOK = re.compile(
    r"Entering state \d+\r?\n[^\n]{0,80}?(?:Stack now|Reading a token|Reducing |Next token is|Return for a new)"
    r"|Starting parse\s+Entering state 0"
)
# Not tied to the start of a line, where the program's own output or a time may stand.
# A symbol's line is taken whole, since a %printer may write anything there.
_EVENT = re.compile(
    r"(?P<start>Starting parse)"
    r"|Stack \d+ (?:Entering|now in) state (?P<forked>\d+)"
    r"|Entering state (?P<state>\d+)"
    r"|(?P<read>Reading a token)"
    r"|Next token is (?:token |\d+ \()(?P<token>.*)"
    r"|(?P<end>Now at end of input)"
    r"|[Ss]hifting (?:token (?:\d+ \()?|(?=error token))(?P<shift>.*?)(?=, Entering state|$)"
    r"|Reducing (?:stack (?:\d+ )?by|via) rule (?P<reduce>\d+)"
    r"|-> \$\$ = nterm (?P<made>\S+).*"
    r"|Error: (?P<error>popping|discarding).*"
    r"|Cleanup: (?P<cleanup>popping|discarding).*"
    r"|(?P<ambiguity>Ambiguity detected)"
    r"|\$\d+ = (?:token|nterm) .*",
    re.MULTILINE,
)
_NAME_END = re.compile(r" \(|\)|\s*$| ")
_ENDS = ("$end", '"end of file"', "end of file", "YYEOF")
_INVALID = ("$undefined", "$undefined.", '"invalid token"', "invalid token", "YYUNDEF")
LONGEST_NAME = 200


class Event(NamedTuple):
    what: str  # the name of a group in _EVENT
    value: str
    at: int


@dataclass
class Parse:
    events: list[Event] = field(default_factory=list)
    failed: bool = False
    over: bool = False


class LogNames:
    """Bison prints an alias with its quotes, or without them if its error messages are detailed."""

    def __init__(self, names: Names) -> None:
        grammar = names.grammar
        self.kinds = dict.fromkeys(_ENDS, END) | dict.fromkeys(_INVALID, UNKNOWN) | names.exact
        for terminal in range(grammar.terminal_count):
            symbol = grammar.symbols[terminal]
            if symbol.name.startswith('"'):
                self.kinds |= dict.fromkeys((symbol.name[1:-1], *symbol.aliases), terminal)
        self.kinds |= {grammar.names[terminal]: terminal for terminal in range(grammar.terminal_count)}

    def find(self, rest: str) -> tuple[str, int]:
        """The name with which the rest of a line begins, and its terminal. A place and a value follow in brackets."""
        rest = rest[:LONGEST_NAME]
        heads = [rest[: match.start()] for match in _NAME_END.finditer(rest, 1)]
        whole = [head for head in heads if rest.startswith(" (", len(head))] or heads
        name = next((head for head in whole if head in self.kinds), whole[0] if whole else rest)
        return name, self.kinds.get(name, UNKNOWN)


def is_log(text: str) -> bool:
    return "Entering state " in text and bool(_LOOK.search(text))


def parses_in(text: str) -> list[Parse]:
    """One parse may run inside another, as when a lexer calls the parser for an included file."""
    parses: list[Parse] = []
    running: list[Parse] = []
    for number, match in enumerate(_EVENT.finditer(text)):
        if not number & 4095:
            report("lines of the log", number)
        if not (what := match.lastgroup):
            continue
        while running and running[-1].over and what != "cleanup":
            running.pop()
        if what == "start" or not running:
            running.append(Parse())
            parses.append(running[-1])
        parse, value = running[-1], match[what]
        parse.events.append(Event(what, value, match.start(what)))
        parse.over = what == "cleanup"
        parse.failed |= what in ("error", "ambiguity") or (what == "shift" and value.split()[:1] == ["error"])
        parse.failed |= what == "cleanup" and value == "discarding" and not _accepted(parse)
    return parses


def _accepted(parse: Parse) -> bool:
    return any(event.what == "shift" and event.value.startswith(_ENDS) for event in parse.events[-4:])


def chosen(parses: list[Parse]) -> Parse:
    return next((parse for parse in parses if parse.failed), parses[0])


def read_log(source: Source, names: Names) -> Tokens:
    parses = parses_in(source.text)
    parse = chosen(parses)
    tokens, known = Tokens(source, by_name=True, from_log=True), LogNames(names)
    strangers: dict[str, int] = {}
    wanted = True  # the parser prints its lookahead again in every state, but reads it once
    for what, value, at in parse.events:
        if what == "read":
            wanted = True
        elif wanted and what in ("token", "end"):
            wanted = False
            name, kind = known.find(value) if what == "token" else ("", END)
            if kind == END:
                tokens.end_at = at
                break
            tokens.add(kind, at, at + len(name))
            if kind == UNKNOWN:
                strangers.setdefault(name, at)
                tokens.faults[len(tokens) - 1] = (
                    "the lexer returned no valid token"
                    if name in _INVALID
                    else f"this grammar has no token {visible(shorten(name, 30))}"
                )
            if not len(tokens) & 4095:
                report("tokens", len(check_length(tokens)))
    tokens.notes += [_heading(tokens, parse, parses), *_remarks(tokens, parse, strangers)]
    return check_length(tokens)


def _heading(tokens: Tokens, parse: Parse, parses: list[Parse]) -> str:
    heading = f"The input is a Bison parser's log, with {count(len(tokens), 'token')}"
    if len(parses) == 1:
        return heading + "."
    line = tokens.source.line_of(parse.events[0].at)
    which = "the first that fails" if parse.failed else "the first, as none fails"
    return f"{heading} in the parse at line {line:,}: of {len(parses):,} parses it is {which}."


def _remarks(tokens: Tokens, parse: Parse, strangers: dict[str, int]) -> list[str]:
    line_of, remarks = tokens.source.line_of, []
    first = next((event for event in parse.events if event.what != "start"), None)
    if first and (first.what, first.value) != ("state", "0"):
        remarks.append("Its beginning is missing, so the first tokens may be too.")
    if tokens.end_at is None and not parse.failed:
        in_action = parse.over or parse.events[-1].what == "reduce"
        why = "An action ended the parse" if in_action else "It breaks off"
        remarks.append(f"{why} before the end of the input, so an error at the end here means nothing.")
    if lacking := [
        f"{visible(shorten(n, 30))} (line {line_of(at):,})" for n, at in strangers.items() if n not in _INVALID
    ]:
        remarks.append(f"This grammar has no token {listing(lacking, 'or', 3)}.")
    if invalid := [at for name, at in strangers.items() if name in _INVALID]:
        remarks.append(f"At line {line_of(invalid[0]):,} the lexer returned an error, or a code that is no token.")
    for what, value, at in parse.events:
        if what == "ambiguity" or (what == "shift" and value.split()[:1] == ["error"]):
            did = (
                "found two trees and gave up" if what == "ambiguity" else "took an error rule, as --recover error does"
            )
            remarks.append(f"At line {line_of(at):,} the parser {did}.")
            break
    return remarks
