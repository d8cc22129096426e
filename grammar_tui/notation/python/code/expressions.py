"""The values of expressions, as far as plain data decides them. All else is Unknown, and does nothing."""

import ast
from collections.abc import Callable, Iterator

from grammar_tui.model.progress import report
from grammar_tui.notation.python.code import operations
from grammar_tui.notation.python.code.operations import CHANGING, CONTAINERS, FUNCTIONS, REARRANGING, weigh
from grammar_tui.notation.python.code.parsing import Node
from grammar_tui.notation.python.code.values import (
    MISSING,
    Class,
    Exhausted,
    Function,
    Import,
    Instance,
    Members,
    Method,
    Place,
    Provided,
    Raised,
    Scope,
    Unknown,
    Value,
    text_at,
)

MOST_DEPTH = 60  # of expressions, blocks, calls and imports together, which bounds all recursion here
_FAULTS = (TypeError, ValueError, LookupError, ArithmeticError, AttributeError)


class Expressions:
    def __init__(self) -> None:
        self.steps = self.due = self.depth = 0
        self.changes = 0  # to what outlives a call
        self.lexer = Instance()  # what PLY's lex() returns

    def enter(self, function: Function, given: list[Value], named: dict[str, Value]) -> Value:
        raise NotImplementedError

    def assign(self, target: ast.expr, value: Value, scope: Scope) -> None:
        raise NotImplementedError

    def spend(self, steps: int = 1) -> None:
        self.steps += steps
        if self.steps > self.due or self.depth > MOST_DEPTH:
            raise Exhausted
        if not self.steps & 1023 or steps > 1023:
            report("expressions read", self.steps)

    def unknown_in(self, *values: Value) -> Unknown | None:
        size, unknown = weigh(*values)
        self.spend(size // 16)
        return unknown

    def value(self, node: ast.expr, scope: Scope) -> Value:
        self.spend()
        self.depth += 1
        try:
            found = self._value(node, scope)
        except _FAULTS:
            raise Raised from None
        finally:
            self.depth -= 1
        return Unknown(Place(scope.tree, node)) if found is MISSING else found

    def _value(self, node: ast.expr, scope: Scope) -> Value:
        match node:
            case ast.Constant(value=str(text)):
                return text_at(text, Place(scope.tree, node))
            case ast.Constant(value=None | int() | float()):
                return node.value
            case ast.Name():
                return self.look_up(node, scope)
            case ast.Attribute():
                return self.attribute(self.value(node.value, scope), node.attr)
            case ast.Call():
                return self._call(node, scope)
            case ast.Tuple() | ast.List() | ast.Set():
                items = self.values(node.elts, scope)
                if isinstance(node, ast.Set):
                    self.unknown_in(items)
                    return Members(dict.fromkeys(items))
                return items if isinstance(node, ast.List) else tuple(items)
            case ast.Dict():
                return self._dict(node, scope)
            case ast.BinOp():
                terms = []
                while isinstance(node, ast.BinOp):
                    terms.append((type(node.op), node.right))
                    node = node.left
                result = self.value(node, scope)
                for sign, right in reversed(terms):
                    result = self.operated(sign, result, self.value(right, scope), Place(scope.tree, right))
                return result
            case ast.Compare():
                left = self.value(node.left, scope)
                for comparison, other in zip(node.ops, node.comparators, strict=True):
                    right = self.value(other, scope)
                    if (holds := self._compared(type(comparison), left, right)) is not True:
                        return holds
                    left = right
                return True
            case ast.BoolOp():
                unknown = None
                for term in node.values:
                    if isinstance(last := self.value(term, scope), Unknown):
                        unknown = unknown or last
                    elif bool(last) == isinstance(node.op, ast.Or):
                        return last
                return unknown or last
            case ast.UnaryOp(op=ast.Not() | ast.USub()):
                operand = self.value(node.operand, scope)
                if isinstance(operand, Unknown):
                    return Unknown(operand.place)
                return not operand if isinstance(node.op, ast.Not) else -operand
            case ast.IfExp():
                test = self.value(node.test, scope)
                return test if isinstance(test, Unknown) else self.value(node.body if test else node.orelse, scope)
            case ast.Subscript():
                return self._item(self.value(node.value, scope), node.slice, scope)
            case ast.JoinedStr():
                parts = self.values(node.values, scope)
                return self.unknown_in(parts) or "".join(parts)
            case ast.FormattedValue(conversion=-1, format_spec=None):
                inner = self.value(node.value, scope)
                return str(inner) if isinstance(inner, (str, int)) else MISSING
            case ast.ListComp() | ast.GeneratorExp() | ast.SetComp():
                items = self._comprehension(node.generators, scope, lambda inner: self.value(node.elt, inner))
                self.unknown_in(items)
                return Members(dict.fromkeys(items)) if isinstance(node, ast.SetComp) else items
            case ast.DictComp():
                pairs = self._comprehension(node.generators, scope, lambda at: self.values([node.key, node.value], at))
                self.unknown_in(pairs)
                return dict((pair, pair) if isinstance(pair, Unknown) else pair for pair in pairs)
        return MISSING

    def values(self, nodes: list[ast.expr], scope: Scope) -> list[Value]:
        found = []
        for node in nodes:
            if isinstance(node, ast.Starred):
                found += self.items(self.value(node.value, scope), Place(scope.tree, node))
            else:
                found.append(self.value(node, scope))
        return found

    def items(self, value: Value, place: Place) -> list[Value]:
        if not isinstance(value, (str, *CONTAINERS)):
            return [Unknown(value.place if isinstance(value, Unknown) else place)]
        self.spend(len(value) // 4)
        return list(value)

    def look_up(self, node: ast.Name, scope: Scope) -> Value:
        name, place = node.id, Place(scope.tree, node)
        bare = scope.bare_names and name.removeprefix("ignore_").isupper() and name[0] != "_"
        if bare and name not in scope.names:
            return text_at(name, place)
        home = next((home for home in scope.chain() if name in home.names), None)
        return self.resolved(home.names[name]) if home else Unknown(place, name)

    def resolved(self, value: Value) -> Value:
        return value.load() if isinstance(value, Import) else value

    def attribute(self, owner: Value, name: str) -> Value:
        if isinstance(owner, Unknown):
            dotted = f"{owner.name}.{name}"[-200:] if owner.name else ""
            return operations.CONSTANTS.get(dotted, Unknown(owner.place, dotted))
        if isinstance(owner, Scope):
            return self.resolved(owner.names.get(name, MISSING))
        if isinstance(owner, Class):
            return owner.get(name)
        if isinstance(owner, Method):
            owner = owner.function
        if not isinstance(owner, (Instance, Function)):
            return MISSING
        if name in owner.attributes or isinstance(owner, Function) or not owner.of:
            return owner.attributes.get(name, MISSING)
        found = owner.of.get(name)
        return Method(found, owner) if isinstance(found, Function) else found

    def operated(self, sign: type, left: Value, right: Value, place: Place) -> Value:
        unknown = self.unknown_in(left, right)
        if isinstance(left, CONTAINERS) and sign in (ast.Add, ast.BitOr):  # its known members stay known
            if isinstance(right, Unknown):
                right = type(left)({right: None})
        elif isinstance(left, Unknown) and isinstance(right, CONTAINERS) and sign in (ast.Add, ast.BitOr):
            left = type(right)({left: None})
        elif unknown:
            return Unknown(unknown.place)
        found = operations.operate(sign, left, right)
        return Unknown(place) if found is MISSING else found

    def _compared(self, sign: type, left: Value, right: Value) -> Value:
        if sign in (ast.In, ast.NotIn):
            if unknown := self.unknown_in(left, None if isinstance(right, dict) else right):
                return unknown
            return (left not in right and self._unknown_key(right)) or (left in right) == (sign is ast.In)
        if sign in (ast.Is, ast.IsNot):
            unknown = next((side for side in (left, right) if isinstance(side, Unknown)), None)
            return unknown or (left is right) == (sign is ast.Is)
        return self.unknown_in(left, right) or operations.operate(sign, left, right)

    def _unknown_key(self, table: Value) -> Unknown | None:
        if not isinstance(table, dict):
            return None
        self.spend(len(table) // 16)
        return next((key for key in table if isinstance(key, Unknown)), None)

    def _dict(self, node: ast.Dict, scope: Scope) -> dict[Value, Value]:
        found = {}
        for key_node, value_node in zip(node.keys, node.values, strict=True):
            value = self.value(value_node, scope)
            if key_node:
                self.unknown_in(key := self.value(key_node, scope))
                found[key] = value
            else:
                self.unknown_in(value)
                found.update({value: value} if isinstance(value, Unknown) else value)
        return found

    def _item(self, owner: Value, index: ast.expr, scope: Scope) -> Value:
        if not isinstance(owner, (str, *CONTAINERS)):
            return Unknown(owner.place) if isinstance(owner, Unknown) else MISSING
        if isinstance(index, ast.Slice):
            bounds: list[Value] = [part and self.value(part, scope) for part in (index.lower, index.upper, index.step)]
            if unknown := self.unknown_in(bounds):
                return unknown
            self.spend(len(range(len(owner))[slice(*bounds)]) // (1024 if isinstance(owner, str) else 16))
            return owner[slice(*bounds)]
        key = self.value(index, scope)
        lacking = self.unknown_in(key) or (isinstance(owner, dict) and key not in owner and self._unknown_key(owner))
        return lacking or owner[key]

    def _comprehension(self, loops: list[ast.comprehension], scope: Scope, make: Callable[[Scope], Value]) -> Value:
        inner = Scope(scope.tree, scope)

        def rounds(level: int) -> Iterator[Value]:
            if level == len(loops):
                yield make(inner)
                return
            loop = loops[level]
            for item in self.items(self.value(loop.iter, inner if level else scope), Place(scope.tree, loop.iter)):
                self.assign(loop.target, item, inner)
                tests = self.values(loop.ifs, inner)
                if unknown := next((test for test in tests if isinstance(test, Unknown)), None):
                    yield unknown
                elif all(tests):
                    yield from rounds(level + 1)

        if len(loops) > operations.MOST_NESTED:
            raise Exhausted
        return list(rounds(0))

    def _call(self, node: ast.Call, scope: Scope) -> Value:
        owner = None
        if isinstance(node.func, ast.Attribute):
            owner = self._owner(node.func.value, scope)
            callee = self.attribute(owner, node.func.attr)
        else:
            callee = self.value(node.func, scope)
        given = self.values(node.args, scope)
        named = {word.arg: self.value(word.value, scope) for word in node.keywords if word.arg}
        if isinstance(node.func, ast.Attribute) and isinstance(owner, (str, *CONTAINERS)):
            return self._method(owner, node.func.attr, given, named)
        return self.call(callee, given, named, node, scope)

    def _owner(self, node: ast.expr, scope: Scope) -> Value:
        match node:
            case ast.Call(func=ast.Name(id="super")) if isinstance(own := scope.names.get("self"), Instance) and own.of:
                line = own.of.line
                at = next((n for n, one in enumerate(line) if one.scope is scope.names.get("__class__")), len(line))
                return Instance(line[at + 1], own.attributes, own.places) if line[at + 1 :] else Instance()
        return self.value(node, scope)

    def _method(self, owner: Value, name: str, given: list[Value], named: dict[str, Value]) -> Value:
        unknown = self.unknown_in(given, named)
        self.changes += name in CHANGING
        if name in ("get", "pop") and isinstance(owner, dict) and given:
            if isinstance(given[0], Unknown):
                return given[0]
            unknown = None if given[0] in owner else self._unknown_key(owner)
        elif name in ("extend", "update") and given and isinstance(given[0], Unknown):
            given, unknown = [{given[0]: given[0]}], None
        elif isinstance(owner, str):
            self.spend(len(owner) // 1024)
        elif name not in ("append", "add", "pop"):
            unknown = self.unknown_in(owner) and None
        else:
            unknown = None
        return Unknown(unknown.place) if unknown else operations.apply_method(owner, name, given, named)

    def call(self, callee: Value, given: list[Value], named: dict[str, Value], node: Node, scope: Scope) -> Value:
        if isinstance(callee, Method):
            return self.enter(callee.function, [callee.owner, *given], named)
        if isinstance(callee, Function):
            return self.enter(callee, given, named)
        if isinstance(callee, Class):
            instance = Instance(callee)
            if isinstance(maker := callee.get("__init__"), Function):
                self.enter(maker, [instance, *given], named)
            return instance
        if isinstance(callee, Provided):
            return callee.call(*given)
        name = callee.name if isinstance(callee, Unknown) else ""
        if name.rpartition(".")[2] == "lex":
            return self.lexer
        if name == "before" and len(given) == 2:  # SLY's, for the place of a rule among inherited ones
            return tuple(given)
        if name == "map" and len(given) == 2:
            items = self.items(given[1], Place(scope.tree, node))
            return [self._mapped(given[0], item, node, scope) for item in items]
        if name not in FUNCTIONS:
            return MISSING
        unknown = self.unknown_in(given, named)
        if unknown and (name not in REARRANGING or any(isinstance(one, Unknown) for one in given)):
            return Unknown(unknown.place)
        if name == "str" and not all(isinstance(one, (str, int, float)) for one in given):
            return MISSING
        self.unknown_in(result := FUNCTIONS[name](*given, **named))
        return result

    def _mapped(self, function: Value, item: Value, node: Node, scope: Scope) -> Value:
        self.spend()
        if isinstance(function, Unknown) and function.name.startswith("str.") and isinstance(item, str):
            found = self._method(item, function.name[4:], [], {})
        else:
            found = self.call(function, [item], {}, node, scope)
        return Unknown(Place(scope.tree, node)) if found is MISSING else found
