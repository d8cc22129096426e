"""One pass of a PLY or SLY lexer over a text. Its actions are followed on paper."""

import ast
import re
from collections.abc import Hashable
from functools import lru_cache

from grammar_tui.lexing.lexer import IGNORED, stray_end
from grammar_tui.lexing.tokens import UNKNOWN, Tokens, check_length
from grammar_tui.lexing.watchdog import Watch, watchdog
from grammar_tui.model.diagnostics import SourceError
from grammar_tui.model.source import Source, Span
from grammar_tui.model.words import shorten, visible
from grammar_tui.notation.python.code.values import (
    Class,
    Exhausted,
    Function,
    Instance,
    Place,
    Provided,
    Raised,
    Unknown,
    Value,
)
from grammar_tui.notation.python.lexers.rules import Rule, Rules, State

STEPS_PER_ACTION = 20_000
MATCHES_PER_CHARACTER = 10  # an action may give text back
MOST_AT_END = 1_000  # tokens from t_eof
SEEN_BY_ERROR = 200  # characters
_DECISIVE = frozenset("type lexpos index skip begin push_state pop_state".split())
_PLACED = frozenset("lexpos lexdata lexmatch index text lineno current_state lexstate".split())


@lru_cache(maxsize=1024)
def _decides(node: ast.AST) -> bool:
    """Whether the statement has a say in which token is made."""
    return any(
        isinstance(inner, (ast.Return, ast.Raise)) or (isinstance(inner, ast.Attribute) and inner.attr in _DECISIVE)
        for inner in ast.walk(node)
    )


@lru_cache(maxsize=1024)
def _goes_by_text(function: ast.FunctionDef) -> bool:
    """Whether it does the same wherever its text stands. To count lines is no matter."""
    attributes = (node for node in ast.walk(function) if isinstance(node, ast.Attribute))
    return not any(a.attr in _PLACED and (a.attr != "lineno" or isinstance(a.ctx, ast.Load)) for a in attributes)


class Modes:
    """A mode is a state on a stack of states. Each has a number, and the first is 0."""

    def __init__(self) -> None:
        self.all: list[tuple[Hashable, int]] = [(None, -1)]  # a state, and the mode below it
        self._numbers: dict[tuple[Hashable, int], int] = {(None, -1): 0}

    def of(self, state: Hashable, below: int) -> int:
        number = self._numbers.setdefault((state, below), len(self.all))
        if number == len(self.all):
            self.all.append((state, below))
        return number


class Cutting:
    def __init__(self, rules: Rules, kinds: dict[str, int], modes: Modes, source: Source) -> None:
        self.rules, self.kinds, self.modes, self.program = rules, kinds, modes, rules.program
        self.tokens, self.text = Tokens(source), source.text
        self.mode = 0
        self.notes: dict[Hashable, str] = {}
        self.fault = ""  # of the last action
        self._known: dict[tuple[int, Rule, str], int] = {}  # the kinds from actions that changed nothing
        self._classes: dict[Hashable, Class] = {}
        self._at = "index" if rules.is_sly else "lexpos"
        self.lexer = rules.owner if rules.is_sly and rules.owner else self.program.lexer
        calls: dict[str, Value] = {
            "begin": self._begin,
            "push_state": self._push,
            "pop_state": self._pop,
            "skip": self._skip,
        }
        self.lexer.attributes.update({name: Provided(call) for name, call in calls.items()})
        self.lexer.attributes.update(lineno=1, lexdata=self.text, text=self.text, lexlen=len(self.text))
        self.lexer.attributes["current_state"] = Provided(lambda: self.modes.all[self.mode][0] or rules.start)

    @property
    def state(self) -> State:
        key = self.modes.all[self.mode][0]
        return self.rules.states[self._classes.get(key) or self._class_at(key) or key or self.rules.start]

    def _class_at(self, key: Hashable) -> Class | None:
        """Modes outlive a reading of the file, so they name SLY's classes by their places."""
        made = next((one for one in self.program.classes if _key(one) == key), None) if self.rules.is_sly else None
        if made and self.rules.state(made):
            self._classes[key] = made
        return made

    def _begin(self, state: Value, below: int | None = None) -> None:
        if not self.rules.state(state):
            raise Raised
        key = None if state == self.rules.start else _key(state) if isinstance(state, Class) else str(state)
        self.mode = self.modes.of(key, self.modes.all[self.mode][1] if below is None else below)
        self.program.changes += 1

    def _push(self, state: Value) -> None:
        self._begin(state, self.mode)

    def _pop(self) -> None:
        if self.modes.all[self.mode][1] < 0:
            raise Raised
        self.mode = self.modes.all[self.mode][1]
        self.program.changes += 1

    def _skip(self, count: int) -> None:
        self.lexer.attributes[self._at] += count
        self.program.changes += 1

    def run(self) -> Tokens:
        tokens, text, position, size = self.tokens, self.text, 0, len(self.text)
        left, mode, state = MATCHES_PER_CHARACTER * size + MOST_AT_END, 0, self.state
        with watchdog(tokens) as watch:
            while position < size:
                if self.mode != mode:
                    mode, state = self.mode, self.state
                if text[position] in state.ignore:
                    position += 1
                    continue
                watch.reach(position)
                if (left := left - 1) < 0:
                    raise SourceError(tokens.source, Span(position, position + 1), "the lexer never gets past here")
                kind, end = self._next(state, position, watch)
                if kind != IGNORED:
                    self._add(kind, position, max(position, end), mode)
                position = end
        for _ in range(MOST_AT_END if self.state.at_end else 0):
            function = self.state.at_end
            if not function or (kind := self._act(function, "eof", size, size)[0]) < 0:
                break
            self._add(kind, size, size, self.mode)
        tokens.notes += self.notes.values()
        return check_length(tokens)

    def _add(self, kind: int, start: int, end: int, mode: int) -> None:
        if kind == UNKNOWN and self.fault:
            self.tokens.faults[len(self.tokens)] = self.fault
        self.fault = ""
        self.tokens.add(kind, start, end)
        self.tokens.modes.append(mode)

    def _next(self, state: State, position: int, watch: Watch) -> tuple[int, int]:
        text = self.text
        for master, rules in state.masters:
            if found := watch.match(master, text, position):
                rule = rules.get(found.lastgroup) or next(r for n, r in rules.items() if n and found[n] is not None)
                if found.end() == position and not rule.function:
                    raise rule.fault("matches the empty string")
                return self.outcome(state, rule, found)
        if text[position] in state.literals:
            return self._kind(text[position], "literals"), position + 1
        if state.on_error:
            kind, end = self._act(state.on_error, "error", position, position)
            if kind == IGNORED and end > position:
                words = f"no rule matches ‘{visible(shorten(text[position:end], 20))}’, and the lexer skips it."
                self._note("skip", position, words)
            if end > position and kind != UNKNOWN:
                return kind, end
            self.fault = ""
            return UNKNOWN, end if end > position else stray_end(text, position)
        return UNKNOWN, stray_end(text, position)

    def outcome(self, state: State, rule: Rule, found: re.Match[str]) -> tuple[int, int]:
        """The kind, and where the next token may begin."""
        token, (start, end) = rule.token, found.span()
        if state.remapped and (token := state.remapped.get((token, found[0]), token)) != rule.token:
            rule = state.by_token.get(token) or Rule(token, "", "", rule.place)
        if not rule.function:
            return IGNORED if rule.ignored else self._kind(token, rule.place), end
        key = self.mode, rule, found[0]
        if key in self._known:
            return self._known[key], end
        changes = self.program.changes
        self.lexer.attributes["lexmatch"] = Instance(attributes={"group": Provided(found.group)})
        kind, after = self._act(rule.function, token, start, end)
        if self.program.changes != changes:
            self._known.clear()
        elif kind != UNKNOWN and _goes_by_text(rule.function.node):
            self._known[key] = kind
        return kind, after

    def _act(self, function: Function, name: str, start: int, end: int) -> tuple[int, int]:
        program, lexer, state = self.program, self.lexer, self.state
        value = self.text[start : start + SEEN_BY_ERROR if name == "error" else end]
        token = Instance(attributes={"type": name, "value": value, "lexer": lexer, self._at: start, "end": end})
        token.attributes["lineno"], lexer.attributes[self._at] = lexer.attributes["lineno"], end
        owner = [lexer if self.rules.is_sly else self.rules.owner] if function.scope.is_class else []
        program.acting, program.due = True, program.steps + STEPS_PER_ACTION
        program.guesses.clear()
        try:
            result = program.enter(function, [*owner, token], {})
        except Raised:
            self.fault = f"the action at {function.place} raises an exception"
            return UNKNOWN, max(end, start + 1)
        except Exhausted:
            self._doubt(function.place, start, "is too long to follow, and is taken to return its token")
            return self._kind(name, function.place), max(end, start + 1)
        for place in program.guesses:
            if _decides(place.node):
                self._doubt(place, start, "tests what only a run would know, and the test is taken to fail")
        after = lexer.attributes[self._at]
        if not isinstance(after, int):
            self._doubt(function.place, start, "moves on by an amount that only a run would know")
            after = max(end, start + 1)
        after = min(max(after, 0), len(self.text))
        if not result:
            return IGNORED, after
        made = result.attributes.get("type") if isinstance(result, Instance) else result
        if not isinstance(made, str):
            place = made.place if isinstance(made, Unknown) else function.place
            self._doubt(function.place, start, f"names its token at run time ({place}), and {name} is taken")
            made = name
        ignored = made in state.by_token and state.by_token[made].ignored
        return IGNORED if ignored else self._kind(made, function.place), after

    def _kind(self, token: str, place: Place | str) -> int:
        if token not in self.kinds:
            self.fault = f"{place} makes {visible(shorten(token, 30))}, which is no token of the grammar"
        return self.kinds.get(token, UNKNOWN)

    def _doubt(self, place: Place, position: int, words: str) -> None:
        self._note(place, position, f"the code at {place} {words}.")

    def _note(self, matter: Hashable, position: int, words: str) -> None:
        if matter not in self.notes:
            line, column = self.tokens.source.locate(position)
            self.notes[matter] = f"At {line}:{column}, {words}"


def _key(made: Class) -> tuple[str, int]:
    return made.scope.tree.source.name, made.node.lineno
