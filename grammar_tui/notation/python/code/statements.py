"""Follows statements on paper, to learn what their names stand for."""

import ast
from collections.abc import Sequence

from grammar_tui.notation.python.code.expressions import Expressions
from grammar_tui.notation.python.code.operations import CONTAINERS
from grammar_tui.notation.python.code.values import (
    MISSING,
    Binding,
    Class,
    Exhausted,
    Function,
    Instance,
    Members,
    Place,
    Raised,
    Scope,
    Unknown,
    Value,
    text_at,
)

STEPS_PER_STATEMENT = 100_000
MOST_STEPS = 2_000_000  # for a file and all that it imports
MOST_ANCESTORS = 50

Jump = ast.Return | ast.Break | ast.Continue | None


def last_name(node: ast.expr) -> str:
    """`yacc` for `ply.yacc.yacc`."""
    return node.id if isinstance(node, ast.Name) else node.attr if isinstance(node, ast.Attribute) else ""


class Statements(Expressions):
    def __init__(self) -> None:
        super().__init__()
        self.classes: list[Class] = []
        self.acting = False  # in a lexer's action, where an unknown condition is taken to be false
        self.guesses: list[Place] = []  # statements with such conditions
        self._doubt: Place | None = None  # the one that we are under
        self._returned: Value = None

    def bring(self, node: ast.Import | ast.ImportFrom, scope: Scope) -> None:
        raise NotImplementedError

    def define(self, body: list[ast.stmt], scope: Scope) -> None:
        """The body of a module or class. A statement that cannot be followed leaves its names unknown."""
        due = self.due
        for node in body:
            self.due = min(self.steps + STEPS_PER_STATEMENT, MOST_STEPS)
            try:
                if isinstance(self.block([node], scope), ast.Return):
                    break
            except (Raised, Exhausted):
                self._give_up(node, scope)
        self.due = due

    def _give_up(self, node: ast.stmt, scope: Scope) -> None:
        place = Place(scope.tree, node)
        for inner in [node] if isinstance(node, (ast.FunctionDef, ast.ClassDef)) else ast.walk(node):
            match inner:
                case ast.Name(id=name, ctx=ast.Store()) | ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                    self.bind(name, Unknown(place), scope, place)
                case ast.Name(id=name) if isinstance(scope.names.get(name), (list, dict)):
                    scope.doubtful[name] = place

    def block(self, body: Sequence[ast.stmt], scope: Scope) -> Jump:
        self.depth += 1
        try:
            for node in body:
                self.spend()
                if jump := self._statement(node, scope):
                    return jump
        except (TypeError, ValueError, LookupError, ArithmeticError):
            raise Raised from None
        finally:
            self.depth -= 1
        return None

    def _statement(self, node: ast.stmt, scope: Scope) -> Jump:
        place = Place(scope.tree, node)
        match node:
            case ast.Expr():
                self.value(node.value, scope)
            case ast.Assign() | ast.AnnAssign() if node.value:
                value = self.value(node.value, scope)
                for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                    self.assign(target, value, scope, place)
            case ast.AugAssign():
                self._augment(node, scope)
            case ast.Return():
                self._returned = node.value and self.value(node.value, scope)
                return node
            case ast.Break() | ast.Continue():
                return node
            case ast.If():
                return self._choose(node, scope)
            case ast.For() | ast.While():
                return self._loop(node, scope)
            case ast.Try():
                return self._try(node, scope)
            case ast.With():
                return self.block(node.body, scope)
            case ast.Raise():
                raise Raised
            case ast.FunctionDef():
                self.bind(node.name, self._function(node, scope), scope, place)
            case ast.ClassDef():
                self.bind(node.name, self._class(node, scope), scope, place)
            case ast.Import() | ast.ImportFrom():
                self.bring(node, scope)
            case ast.Global() | ast.Nonlocal():
                scope.outer.update(node.names)
            case ast.Delete():
                self._delete(node, scope)
            case ast.Match():
                self.guesses.append(place)
        return None

    def bind(self, name: str, value: Value, scope: Scope, place: Place) -> None:
        if name in scope.outer and scope.parent:
            homes = list(scope.parent.chain())
            scope = next((home for home in homes if name in home.names), homes[-1])
            self.changes += 1
        scope.names[name], scope.places[name] = value, place
        scope.imports.pop(name, None)
        if scope.is_class:
            scope.history.append(Binding(name, value, place))
        if self._doubt:
            scope.doubtful[name] = self._doubt

    def assign(self, target: ast.expr, value: Value, scope: Scope, place: Place | None = None) -> None:
        place = place or Place(scope.tree, target)
        match target:
            case ast.Name():
                self.bind(target.id, value, scope, place)
            case ast.Tuple() | ast.List():
                fits = isinstance(value, (tuple, list)) and len(value) == len(target.elts)
                for index, part in enumerate(target.elts):
                    if not isinstance(part, (ast.Tuple, ast.List)):
                        self.assign(part, value[index] if fits else Unknown(place), scope, place)
            case ast.Attribute(attr=name):
                owner = self.value(target.value, scope)
                self.changes += name not in ("lineno", "type", "value")
                if isinstance(owner, (Instance, Function)):
                    owner.attributes[name] = value
                if isinstance(owner, Instance):
                    owner.places[name] = place
                elif isinstance(owner, (Class, Scope)):
                    self.bind(name, value, owner if isinstance(owner, Scope) else owner.scope, place)
            case ast.Subscript():
                owner, key = self.value(target.value, scope), self.value(target.slice, scope)
                unknown = self.unknown_in(key)
                self.changes += 1
                if isinstance(owner, str) and isinstance(target.value, ast.Name) and scope.bare_names:
                    scope.remapped.append((target.value.id, key, value))
                elif isinstance(owner, dict) or (isinstance(owner, list) and not unknown):
                    owner[key] = value

    def _augment(self, node: ast.AugAssign, scope: Scope) -> None:
        place = Place(scope.tree, node)
        old = self.value(node.target, scope)
        more = self.value(node.value, scope)
        if isinstance(old, list) and isinstance(node.op, ast.Add):
            more = self.items(more, place)
        new = self.operated(type(node.op), old, more, place)
        if isinstance(old, list) and isinstance(new, list):  # other names see the change
            old[:], new = new, old
        self.assign(node.target, new, scope, place)

    def _delete(self, node: ast.Delete, scope: Scope) -> None:
        for target in node.targets:
            match target:
                case ast.Name(id=name):
                    scope.names.pop(name, None)
                    scope.history.append(Binding(name, MISSING, Place(scope.tree, node)))
                case ast.Subscript(value=ast.Name(id=name)) if scope.bare_names:
                    scope.remapped.append((name, self.value(target.slice, scope), name))
                case ast.Subscript():
                    owner, key = self.value(target.value, scope), self.value(target.slice, scope)
                    if isinstance(owner, (list, dict)) and not self.unknown_in(key):
                        del owner[key]

    def _choose(self, node: ast.If, scope: Scope) -> Jump:
        while not isinstance(test := self.value(node.test, scope), Unknown):
            if test or len(node.orelse) != 1 or not isinstance(node.orelse[0], ast.If):
                return self.block(node.body if test else node.orelse, scope)
            node = node.orelse[0]
        if self.acting:
            self.guesses.append(Place(scope.tree, node))
            return self.block(node.orelse, scope)
        doubt, self._doubt = self._doubt, Place(scope.tree, node.test)
        for inner in ast.walk(node):  # a table that either branch changes is in doubt too
            self.spend()
            match inner:
                case ast.Attribute(value=ast.Name(id=name), attr="append" | "extend" | "add" | "update" | "remove"):
                    scope.doubtful[name] = self._doubt
        try:
            leaves = isinstance(node.body[-1], (ast.Return, ast.Raise))
            return self.block(node.orelse if leaves else node.body, scope)
        finally:
            self._doubt = doubt

    def _loop(self, node: ast.For | ast.While, scope: Scope) -> Jump:
        place, jump = Place(scope.tree, node), None
        if isinstance(node, ast.For):
            for item in self.items(self.value(node.iter, scope), place):
                self.guesses += [place] * isinstance(item, Unknown)
                self.assign(node.target, item, scope)
                if isinstance(jump := self.block(node.body, scope), (ast.Return, ast.Break)):
                    break
        elif self.acting or not isinstance(node.test, ast.Constant):  # else it is a prompt's loop
            while (test := self.value(node.test, scope)) and not isinstance(test, Unknown):
                if isinstance(jump := self.block(node.body, scope), (ast.Return, ast.Break)):
                    break
            self.guesses += [place] * isinstance(test, Unknown)
        if isinstance(jump, ast.Return):
            return jump
        return None if isinstance(jump, ast.Break) else self.block(node.orelse, scope)

    def _try(self, node: ast.Try, scope: Scope) -> Jump:
        try:
            jump = self.block(node.body, scope)
        except Raised:
            if not node.handlers:
                raise
            jump = self.block(node.handlers[0].body, scope)
        else:
            jump = jump or self.block(node.orelse, scope)
        return self.block(node.finalbody, scope) or jump

    def _function(self, node: ast.FunctionDef, scope: Scope) -> Function:
        function = Function(node, scope, {"__doc__": None})
        match node.body[0]:
            case ast.Expr(value=ast.Constant(value=str(text)) as literal):
                function.attributes["__doc__"] = text_at(text, Place(scope.tree, literal))
        for decorator in node.decorator_list:
            name = last_name(decorator.func) if isinstance(decorator, ast.Call) else ""
            if isinstance(decorator, ast.Call) and name == "_":
                function.marks.append((decorator, self.values(decorator.args, scope)))
            elif isinstance(decorator, ast.Call) and name in ("TOKEN", "Token") and decorator.args:
                regex = self.value(decorator.args[0], scope)
                if isinstance(regex, Function):
                    regex = regex.attributes.get("regex", regex.attributes["__doc__"])
                function.attributes["regex"] = regex
            elif last_name(decorator) not in ("staticmethod", "classmethod"):
                function.wrapper = decorator
        return function

    def _class(self, node: ast.ClassDef, scope: Scope) -> Class:
        bases = self.values(node.bases, scope)
        line = [one for base in bases if isinstance(base, Class) for one in base.line]
        ancestors = list(dict.fromkeys(reversed(line)))[::-1][:MOST_ANCESTORS]  # a shared base comes after its heirs
        foreign = [base.name.rpartition(".")[2] for base in bases if isinstance(base, Unknown)]
        bare = any(name.endswith(("Lexer", "Parser")) for name in foreign) or any(a.scope.bare_names for a in ancestors)
        made = Class(node, Scope(scope.tree, scope, True, bare), bases, ancestors)
        self.define(node.body, made.scope)
        self.classes.append(made)
        return made

    def frame(self, function: Function, given: list[Value], named: dict[str, Value]) -> Scope:
        home, parameters = function.scope, function.node.args
        scope = Scope(home.tree, home.parent if home.is_class else home, names={"__class__": home})
        decorators = set(map(last_name, function.node.decorator_list))
        if "staticmethod" in decorators and given and isinstance(given[0], Instance) and given[0].of:
            given = given[1:]
        names = [*parameters.posonlyargs, *parameters.args]
        defaults = [*[None] * (len(names) - len(parameters.defaults)), *parameters.defaults, *parameters.kw_defaults]
        self.spend(len(defaults))
        for index, (name, default) in enumerate(zip([*names, *parameters.kwonlyargs], defaults, strict=True)):
            value = given[index] if index < min(len(given), len(names)) else named.get(name.arg, MISSING)
            if value is MISSING:
                value = self.value(default, home) if default else Unknown(function.place)
            scope.names[name.arg] = value
        if parameters.vararg:
            scope.names[parameters.vararg.arg] = tuple(given[len(names) :])
        if parameters.kwarg:
            scope.names[parameters.kwarg.arg] = Unknown(function.place)
        return scope

    def enter(self, function: Function, given: list[Value], named: dict[str, Value]) -> Value:
        jump = self.block(function.node.body, self.frame(function, given, named))
        return self._returned if isinstance(jump, ast.Return) else None


def strings(value: Value) -> tuple[list[str], Unknown | None]:
    """Those of a list of names or a string of literals, and the first member that is unknown."""
    members = list(value) if isinstance(value, (str, *CONTAINERS, Members)) else [value]
    unknown = next((member for member in members if isinstance(member, Unknown)), None)
    return [member for member in members if isinstance(member, str)], unknown
