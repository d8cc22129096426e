"""A lexer's rules, state by state, in the order in which its tool tries them."""

import re
import warnings
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property

from grammar_tui.lexing.lexer import LexRule
from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Span
from grammar_tui.model.words import shorten, visible
from grammar_tui.notation.python.code.program import Namespace, Program
from grammar_tui.notation.python.code.statements import strings
from grammar_tui.notation.python.code.values import MISSING, Class, Function, Instance, Place, Text, Unknown, Value
from grammar_tui.notation.python.parsers import made_at_run_time

_FLAGS = {"a": re.ASCII, "i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL, "x": re.VERBOSE}
_OWN_FLAGS = re.compile(r"\(\?([aimsx]+)\)")


@dataclass(eq=False)
class Rule:
    token: str
    pattern: str
    flags: str
    place: Place
    function: Function | None = None
    ignored: bool = False

    @cached_property
    def shown(self) -> LexRule:
        return LexRule(f"/{self.pattern}/", self.place.tree.source, self.place.tree.span(self.place.node))

    def grouped(self, name: str) -> str:
        """Old Pythons let flags stand inside a pattern."""
        own = "".join(_OWN_FLAGS.findall(self.pattern))
        return f"(?P<{name}>(?{own}:{_OWN_FLAGS.sub('', self.pattern)}))" if own else f"(?P<{name}>{self.pattern})"

    @cached_property
    def regex(self) -> re.Pattern[str]:
        try:
            return _compiled(self.flags, self.grouped("_0"))
        except (re.error, OverflowError, RecursionError) as error:
            hint = "; PLY's patterns are verbose, so write # as [#]" * ("x" in self.flags and "#" in self.pattern)
            raise self.fault(f"is no regular expression: {getattr(error, 'msg', 'it is too large')}{hint}") from None

    def fault(self, words: str) -> SourceError:
        message = f"the pattern of {self.token}, /{visible(shorten(self.pattern, 40))}/, {words}"
        return SourceError(self.place.tree.source, self.shown.span, message)


def _compiled(flags: str, pattern: str) -> re.Pattern[str]:
    with warnings.catch_warnings(action="ignore"):
        return re.compile(f"(?{flags}){pattern}" if flags else pattern)


@dataclass(eq=False)
class State:
    rules: list[Rule] = field(default_factory=list)
    ignore: str = ""
    literals: frozenset[str] = frozenset()
    on_error: Function | None = None
    at_end: Function | None = None
    # SLY's: the token for a rule's token and its text, and what a token does however it was named.
    remapped: dict[tuple[str, str], str] = field(default_factory=dict)
    by_token: dict[str, Rule] = field(default_factory=dict)

    @cached_property
    def masters(self) -> list[tuple[re.Pattern[str], dict[str | None, Rule]]]:
        """One pattern for all the rules, as in the tools, or one each where their groups' names clash."""
        apart: list[tuple[re.Pattern[str], dict[str | None, Rule]]] = [(r.regex, {"_0": r}) for r in self.rules]
        named: dict[str | None, Rule] = {f"_{number}": rule for number, rule in enumerate(self.rules)}
        try:
            pattern = "|".join(rule.grouped(str(name)) for name, rule in named.items())
            return [(_compiled(self.rules[0].flags, pattern), named)] if self.rules else []
        except (re.error, OverflowError, RecursionError):
            return apart


class Rules:
    """What the lexers of both tools have."""

    is_sly = False
    start: Hashable
    owner: Instance | None  # `self` in the actions

    def __init__(self, program: Program, space: Namespace) -> None:
        self.program, self.space, self.owner = program, space, space.owner
        self.tree = space.scopes[0].tree
        self.doubts: dict[str, Place | None] = {}  # each a sentence, with its place
        self.states: dict[Hashable, State] = {}

    def state(self, key: Value) -> State | None:
        return self.states.get(key) if isinstance(key, str) else None

    def made_late(self, what: str, place: Place | None) -> None:
        self.doubts[f"{what} is made at run time ({place}), so the text may be cut wrongly."] = place

    def _flags(self, value: Value, place: Place | None) -> str:
        if not isinstance(value, int):
            self.made_late("reflags", place)
            value = 0 if self.is_sly else re.VERBOSE
        return "".join(letter for letter, flag in _FLAGS.items() if value & flag)

    def _strings(self, name: str, value: Value, place: Place | None) -> list[str]:
        found, unknown = strings(() if value is MISSING or value is None else value)
        if unknown:
            self.made_late(name, place or unknown.place)
        return found

    def _rule(self, token: str, pattern: Value, flags: str, place: Place, function: Function | None) -> list[Rule]:
        if not isinstance(pattern, str):
            self.made_late(f"The pattern of {token}", place)
            return []
        return [Rule(token, str(pattern), flags, pattern.place if isinstance(pattern, Text) else place, function)]


class PlyRules(Rules):
    start = "INITIAL"

    def __init__(self, program: Program, space: Namespace) -> None:
        super().__init__(program, space)
        kinds = {"INITIAL": "exclusive", **self._declared_states()}
        literals = frozenset(self._strings("literals", program.get(space, "literals"), space.place("literals")))
        self.states = {name: State(literals=literals) for name in kinds}
        given = self._option("reflags")
        flags = self._flags(*given) if given else "x"
        names = [name for name in space.names if name.startswith("t_")]
        # An object or a module that is handed over is listed by `dir`, which decides between strings of one length.
        if space.owner or self._option("module") or not re.search(r"\blex\(", self.tree.source.text):
            names.sort()
        ignoring = {own for name in names for own in self._add(name, kinds, flags)}
        for state in self.states.values():
            state.rules.sort(key=lambda rule: (0, rule.function.line) if rule.function else (1, -len(rule.pattern)))
        initial = self.states["INITIAL"]
        for name in (name for name, kind in kinds.items() if kind == "inclusive"):
            state = self.states[name]
            state.rules += initial.rules
            state.on_error = state.on_error or initial.on_error
            state.ignore = state.ignore if name in ignoring else initial.ignore
        if found := made_at_run_time(self.tree.source, "t_"):
            self._unseen_rules(found)

    def _unseen_rules(self, span: Span) -> None:
        line = self.tree.source.line_of(span.start)
        home = next((node for node in reversed(self.tree.root.body) if node.lineno <= line), self.tree.root.body[0])
        where = f"{self.tree.place(home).rpartition(':')[0]}:{line}"
        self.doubts[f"Rules are made at run time ({where}), so the text may be cut wrongly."] = Place(self.tree, home)

    def _option(self, word: str) -> tuple[Value, Place] | None:
        trees = dict.fromkeys([self.tree, self.program.main.tree])
        return next(filter(None, (self.program.option(self.space, tree, "lex", word) for tree in trees)), None)

    def _declared_states(self) -> dict[str, str]:
        value = self.program.get(self.space, "states") or ()
        rows = [strings(row)[0] for row in (value if isinstance(value, (tuple, list)) else [value])]
        if isinstance(value, Unknown) or any(len(row) != 2 for row in rows):
            self.made_late("states", self.space.place("states"))
        return {str(row[0]): row[1] for row in rows if len(row) == 2 and row[0] != "INITIAL"}

    def _add(self, name: str, kinds: dict[str, str], flags: str) -> list[str]:
        """Returns the states whose ignored characters it sets."""
        parts, value, place = name.split("_")[1:], self.program.get(self.space, name), self.space.place(name)
        count = next((n for n, part in enumerate(parts) if part not in kinds and part != "ANY"), len(parts) - 1)
        own = list(kinds) if "ANY" in parts[:count] else parts[:count] or ["INITIAL"]
        token, function = "_".join(parts[count:]), getattr(value, "function", value)
        function = function if isinstance(function, Function) else None
        if not place or not (function or isinstance(value, (str, Unknown))):
            return []
        if doubt := self.space.doubt(name) or (function and function.wrapper and function.place):
            self.made_late(name, doubt)
        pattern = function.attributes.get("regex", function.attributes["__doc__"]) if function else value
        for state in map(self.states.__getitem__, own):
            if token == "error":
                state.on_error = function
            elif token == "eof":
                state.at_end = function
            elif token == "ignore":
                state.ignore = "".join(self._strings(name, value, place))
            elif pattern is None:
                raise SourceError(place.tree.source, place.tree.span(place.node), f"{name} has no pattern")
            else:
                for rule in self._rule(token, pattern, flags, place, function):
                    rule.ignored = not function and "ignore_" in name[1:]
                    state.rules.append(rule)
        return own if token == "ignore" else []


Entry = tuple[str, Value, Place, Function | None]  # a name, a pattern, its place and its action


class SlyRules(Rules):
    """Each class is a state."""

    is_sly = True

    def __init__(self, program: Program, made: Class) -> None:
        super().__init__(program, program.of_class(made))
        self.start = made
        self.state(made)

    def state(self, key: Value) -> State | None:
        if isinstance(key, Class) and key not in self.states:
            self.states[key] = self._state(key)
        return self.states.get(key) if isinstance(key, Class) else None

    def _state(self, made: Class) -> State:
        def read(name: str, parse: Callable[[str, Value, Place | None], Value]) -> Value:
            return parse(name, made.get(name), made.scope.places.get(name))

        error = made.get("error")
        state = State([], "".join(read("ignore", self._strings)), frozenset(read("literals", self._strings)))
        state.on_error = error if isinstance(error, Function) else None
        flags = read("reflags", lambda _, value, place: self._flags(0 if value is MISSING else value, place))
        entries: list[Entry] = []
        for one in reversed(made.line):
            entries = self._entries(one, entries)
            for token, text, new in one.scope.remapped:
                if isinstance(text, str) and isinstance(new, str):
                    state.remapped[token, str(text)] = str(new)
                else:
                    self.made_late(f"A keyword of {token}", one.scope.places.get(token))
        for name, pattern, place, function in entries:
            for rule in self._rule(name.removeprefix("ignore_"), pattern, flags, place, function):
                rule.ignored = name.startswith("ignore_")
                state.rules.append(rule)
                state.by_token[rule.token] = rule
        return state

    def _entries(self, made: Class, inherited: list[Entry]) -> list[Entry]:
        tokens = {name for one in made.line for name in strings(one.scope.names.get("tokens"))[0]}
        own: dict[str, Entry] = {}
        before, deleted = {}, set()
        for name, value, place in made.scope.history:
            function = value if isinstance(value, Function) else None
            if value is MISSING:
                deleted.add(name)
            elif function and name in own and not own[name][3]:
                own[name] = (*own[name][:3], function)
            elif function and function.marks:
                parts = [part for _, given in function.marks for part in given]
                known = all(isinstance(part, str) for part in parts)
                own[name] = name, "|".join(f"({part})" for part in parts) if known else None, place, function
            elif not function and (name in tokens or name.startswith("ignore_") or (name.isupper() and not tokens)):
                if isinstance(value, tuple) and len(value) == 2:
                    before[name], value = value
                own[name] = name, value, place, None
        entries = [own.pop(entry[0], entry) for entry in inherited]
        for name, entry in own.items():
            places = (n for n, other in enumerate(entries) if other[0] == before[name]) if name in before else iter(())
            entries.insert(next(places, len(entries)), entry)
        return [entry for entry in entries if entry[0] not in deleted]
