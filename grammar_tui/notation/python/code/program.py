"""A Python file with the modules that it imports from beside it."""

import ast
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.source import Source
from grammar_tui.notation.files.decoding import load_source
from grammar_tui.notation.python.code.parsing import Tree
from grammar_tui.notation.python.code.statements import STEPS_PER_STATEMENT, Statements, last_name
from grammar_tui.notation.python.code.values import (
    MISSING,
    Class,
    Exhausted,
    Function,
    Import,
    Instance,
    Place,
    Raised,
    Scope,
    Unknown,
    Value,
)

MOST_MODULES = 40
MOST_FOLDERS_UP = 6
_THE_TOOL = re.compile(r"(?m)^class (?:LexerReflect|ParserReflect|LexerMeta|ParserMeta)\b")


class Namespace(NamedTuple):
    """What PLY is given to look through: a module, a function's variables, or an object."""

    names: dict[str, Value]
    scopes: list[Scope]  # the nearest first
    owner: Instance | None = None

    def place(self, name: str) -> Place | None:
        own = self.owner.places.get(name) if self.owner else None
        return own or next((scope.places[name] for scope in self.scopes if name in scope.places), None)

    def doubt(self, name: str) -> Place | None:
        return next((scope.doubtful[name] for scope in self.scopes if name in scope.doubtful), None)


class Program(Statements):
    def __init__(self, source: Source, import_paths: tuple[str, ...] = ()) -> None:
        super().__init__()
        self.import_paths = import_paths
        self.modules: dict[Path | None, Scope | None] = {}
        self.imported: list[Import] = []
        self.faults: list[str] = []  # of files that are there, but cannot be read
        self.unseen: list[Place] = []  # `import *` from a file that is not
        self.main = self._module(source)

    def _module(self, source: Source) -> Scope:
        scope = Scope(Tree(source), names={"__name__": Path(source.name).stem})
        self.modules[Path(source.path).resolve() if source.path else None] = scope
        doubt, self._doubt = self._doubt, None
        acting, self.acting = self.acting, False
        try:
            self.define(scope.tree.root.body, scope)
        finally:
            self._doubt, self.acting = doubt, acting
        return scope

    def _find(self, dotted: str, level: int, tree: Tree) -> Scope | None:
        parts = [part for part in dotted.split(".") if part]
        if {"ply", "sly"}.intersection(parts):
            return None
        here = list(Path(tree.source.path).resolve().parents)[:MOST_FOLDERS_UP] if tree.source.path else []
        folders = here[level - 1 : level] if level else [*here[:1], *map(Path, self.import_paths), *here[1:]]
        stems = [folder.joinpath(*parts) for folder in folders]
        # A file that was copied out of its package still finds its neighbour.
        stems += [folder / parts[-1] for folder in here[:1] if len(parts) > 1]
        for path in (path for stem in stems for path in (Path(f"{stem}.py"), stem / "__init__.py")):
            with suppress(OSError, ValueError):
                if path.is_file():
                    return self._load(path.resolve())
        return None

    def _load(self, path: Path) -> Scope | None:
        if path not in self.modules and len(self.modules) < MOST_MODULES:
            self.modules[path] = None
            try:
                source = load_source(str(path))
                if not _THE_TOOL.search(source.text):
                    self._module(source)
            except GrammarTuiError as error:
                self.faults.append(str(error))
        return self.modules.get(path)

    def bring(self, node: ast.Import | ast.ImportFrom, scope: Scope) -> None:
        place = Place(scope.tree, node)
        for alias in node.names:
            if isinstance(node, ast.ImportFrom) and alias.name == "*":
                self._bring_all(node, scope)
                continue
            if isinstance(node, ast.ImportFrom):
                name, lazy = alias.name, Import(partial(self._member, node, alias.name, place))
            else:
                name, lazy = alias.name.partition(".")[0], Import(partial(self._whole, alias.name, place))
            self.imported.append(lazy)
            if isinstance(node, ast.Import) and "." in alias.name and not alias.asname:
                lazy = self._packaged(alias.name.split("."), lazy, scope)
            self.bind(alias.asname or name, lazy, scope, place)
            scope.imports[alias.asname or name] = node

    def _packaged(self, parts: list[str], module: Import, scope: Scope) -> Value:
        """`import a.b.c` binds `a`."""
        known = scope.names.get(parts[0])
        top = package = known if isinstance(known, Scope) else Scope(scope.tree)
        for part in parts[1:-1]:
            if not isinstance(package.names.get(part), Scope):
                package.names[part] = Scope(scope.tree)
            package = package.names[part]
        package.names[parts[-1]] = module
        return top

    def _whole(self, dotted: str, place: Place) -> Value:
        self.spend(20)
        return self._find(dotted, 0, place.tree) or Unknown(place, dotted)

    def _member(self, node: ast.ImportFrom, name: str, place: Place) -> Value:
        self.spend(20)
        self.depth += 1
        try:
            home, dotted = self._find(node.module or "", node.level, place.tree), f"{node.module or ''}.{name}"
            found = home.names.get(name, MISSING) if home else MISSING
            if found is MISSING or (home and home.tree is place.tree):
                return self._find(dotted, node.level, place.tree) or Unknown(place, dotted)
            return self.resolved(found)
        finally:
            self.depth -= 1

    def _bring_all(self, node: ast.ImportFrom, scope: Scope) -> None:
        home = self._find(node.module or "", node.level, scope.tree)
        if not home:
            self.unseen.append(Place(scope.tree, node))
            return
        self.imported.append(Import(lambda: home))
        self.spend(len(home.names) // 4)
        for name, value in list(home.names.items()):
            if not name.startswith("_"):
                self.bind(name, value, scope, home.places.get(name, Place(scope.tree, node)))
                scope.imports[name] = node
                if name in home.doubtful:
                    scope.doubtful[name] = home.doubtful[name]

    def settled(self, value: Value, place: Place | None = None) -> Value:
        """For callers outside a statement: what an import stands for."""
        self.due = self.steps + STEPS_PER_STATEMENT
        try:
            return self.resolved(value)
        except (Exhausted, Raised):
            return Unknown(place) if place else None

    def get(self, space: Namespace, name: str) -> Value:
        return self.settled(space.names.get(name), space.place(name))

    def of_class(self, made: Class) -> Namespace:
        """Of an object of the class, once `__init__` has set its attributes."""
        instance = Instance(made)
        if isinstance(maker := made.get("__init__"), Function):
            self._body_of(maker, [instance])
        if "tokens" not in instance.attributes and made.get("tokens") is MISSING:
            for name in ("build", "build_parser", "setup"):
                if isinstance(builder := made.get(name), Function):
                    self._body_of(builder, [instance])
        names = {name: value for one in reversed(made.line) for name, value in one.scope.names.items()}
        return Namespace(names | instance.attributes, [one.scope for one in made.line], instance)

    def _body_of(self, function: Function, given: list[Value]) -> Scope:
        self.due = self.steps + STEPS_PER_STATEMENT
        try:
            scope = self.frame(function, given, {})
        except (Exhausted, Raised):
            return Scope(function.scope.tree, function.scope)
        self.define(function.node.body, scope)
        return scope

    def namespaces(self, module: Scope, prefix: str) -> Iterator[Namespace]:
        """Those of a module in which some names have the prefix."""
        if any(name.startswith(prefix) for name in module.names):
            yield Namespace(module.names, [module])
        for function in self.builders(module, prefix):
            scope = self._body_of(function, [])
            yield Namespace(module.names | scope.names, [scope, module])
        for made in self.classes_of(module):
            if any(name.startswith(prefix) for one in made.line for name in one.scope.names):
                yield self.of_class(made)

    def builders(self, module: Scope, prefix: str) -> list[Function]:
        """The functions that define rules, or classes, inside them."""
        methods = [value for made in self.classes_of(module) for value in made.scope.names.values()]
        return [
            function
            for function in [*module.names.values(), *methods]
            if isinstance(function, Function) and function.scope.tree is module.tree
            if any(
                isinstance(node, ast.ClassDef) or (isinstance(node, ast.FunctionDef) and node.name.startswith(prefix))
                for node in function.node.body
            )
        ][:MOST_MODULES]

    def classes_of(self, module: Scope) -> list[Class]:
        return list({made.node: made for made in self.classes if made.scope.tree is module.tree}.values())

    def inner_classes(self, module: Scope) -> list[Class]:
        """Also those that its functions define."""
        for function in self.builders(module, "\n"):
            self._body_of(function, [])
        return self.classes_of(module)

    def option(self, space: Namespace, tree: Tree, callee: str, word: str) -> tuple[Value, Place] | None:
        """What the file gives for `word` in a call such as `yacc(start=…)`."""
        if not re.search(rf"\b{word}\s*=", tree.source.text):
            return None
        pending: list[tuple[ast.AST, ast.FunctionDef | None]] = [(tree.root, None)]
        for node, inside in pending:
            inside = node if isinstance(node, ast.FunctionDef) else inside
            pending += [(child, inside) for child in ast.iter_child_nodes(node)]
            if isinstance(node, ast.Call) and last_name(node.func) == callee:
                for given in (keyword.value for keyword in node.keywords if keyword.arg == word):
                    return self._in_context(given, inside, space, tree), Place(tree, given)
        return None

    def _in_context(self, node: ast.expr, inside: ast.FunctionDef | None, space: Namespace, tree: Tree) -> Value:
        scope = next((own for own in space.scopes if own.tree is tree), self.main)
        if inside:
            scope = self._body_of(Function(inside, scope, {}), [space.owner] if space.owner else [])
        self.due = self.steps + STEPS_PER_STATEMENT
        try:
            return self.value(node, scope)
        except (Exhausted, Raised):
            return Unknown(Place(tree, node))
