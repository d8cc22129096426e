"""What ANTLR refuses in lexer rules."""

from graphlib import CycleError, TopologicalSorter

from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.progress import report
from grammar_tui.notation.antlr.syntax.sets import chars_of
from grammar_tui.notation.antlr.syntax.tree import (
    DEFAULT_MODE,
    EOF,
    Alternative,
    Block,
    CharSet,
    Code,
    Command,
    File,
    Not,
    Ref,
    Rule,
    elements_in,
)

_BARE = ("skip", "more", "popMode")


def check_lexer(files: tuple[File, ...], rules: dict[str, Rule]) -> None:
    modes = {DEFAULT_MODE, *(name.text for file in files for name in file.modes)}
    known = {
        "mode": modes,
        "pushMode": modes,
        "channel": {"HIDDEN", "DEFAULT_TOKEN_CHANNEL", *(name.text for file in files for name in file.channels)},
        "type": {EOF, *(name.text for file in files for name in file.tokens)},
    }
    known["type"] |= {rule.name for rule in rules.values() if not rule.fragment}
    callers: dict[str, list[Rule]] = {}
    for rule in rules.values():
        for element in elements_in(rule.alternatives):
            atom = element.atom
            if isinstance(atom, Ref) and atom.name != EOF:
                if atom.name not in rules:
                    raise SourceError(rule.source, atom.span, f"there is no lexer rule {atom.name}")
                callers.setdefault(atom.name, []).append(rule)
            elif isinstance(atom, CharSet | Not):
                chars_of(atom, rule.source, caseless=False)
        for command in (command for one in rule.alternatives for command in one.commands):
            if message := _fault_of(command, known):
                raise SourceError(rule.source, command.span, message)
    _refuse_left_recursion(rules, callers)


def _fault_of(command: Command, known: dict[str, set[str]]) -> str | None:
    name, argument = command.name, command.argument
    if name in _BARE:
        return f"{name} takes no argument" if argument else None
    if name not in known:
        return f"there is no command {name}; ANTLR has {', '.join([*_BARE, *known])}"
    if not argument:
        return f"{name} needs an argument in parentheses"
    if argument not in known[name] and not (argument.isdecimal() and len(argument) < 10):
        return f"there is no {'token' if name == 'type' else name.lower().removeprefix('push')} {argument}"
    return None


def _refuse_left_recursion(rules: dict[str, Rule], callers: dict[str, list[Rule]]) -> None:
    nullable, firsts = set[str](), dict[str, set[str]]()
    waiting = {name: rules[name] for name in callers}
    while waiting:
        name, rule = waiting.popitem()
        report("lexer rules", len(firsts))
        if _may_be_empty(rule.alternatives, nullable, firsts.setdefault(name, set())) and name not in nullable:
            nullable.add(name)
            waiting |= {caller.name: caller for caller in callers.get(name, ())}
    try:
        TopologicalSorter({name: sorted(firsts[name]) for name in rules if name in firsts}).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        rule, way = rules[circle[0]], " → ".join(circle if len(circle) < 7 else [*circle[:4], "…", circle[0]])
        raise SourceError(rule.source, rule.name_span, f"a lexer rule cannot begin with itself: {way}") from None


def _may_be_empty(alternatives: tuple[Alternative, ...], nullable: set[str], firsts: set[str]) -> bool:
    """Also gathers the rules that can come first."""
    found = False
    for alternative in alternatives:
        for element in alternative.elements:
            atom, empty = element.atom, isinstance(element.atom, Code)
            if isinstance(atom, Block):
                empty = _may_be_empty(atom.alternatives, nullable, firsts)
            elif isinstance(atom, Ref):
                firsts.add(atom.name)
                empty = atom.name in nullable
            if not empty and element.suffix not in ("?", "*"):
                break
        else:
            found = True
    return found
