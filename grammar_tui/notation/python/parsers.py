"""Finds the parser in a Python file: its rules in its tool's order, its declarations, and what cannot be seen."""

import ast
import re

from grammar_tui.model.diagnostics import Diagnostic, SourceError, note, warning
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.limits import count_words
from grammar_tui.notation.python.code.parsing import STRING_OR_COMMENT
from grammar_tui.notation.python.code.program import Namespace, Program
from grammar_tui.notation.python.code.values import MISSING, Class, Function, Method, Place, Unknown, Value
from grammar_tui.notation.python.productions import Production, Strings, Word

_MAKES_NAMES = re.compile(r"\b(?:setattr|exec)\s*\(|\b(?:globals|locals|vars)\(\)\s*(?:\[|\.update)|\.__dict__\[")


def made_at_run_time(source: Source, prefix: str) -> Span | None:
    """Where the file binds a computed name, close to a string that begins with the prefix."""
    if not _MAKES_NAMES.search(source.text):
        return None
    code = STRING_OR_COMMENT.sub(lambda found: " " * len(found[0]), source.text)
    sign = re.compile(rf"""['"](?:def )?{prefix}|__doc__\s*=""")
    near = (m for m in _MAKES_NAMES.finditer(code) if sign.search(source.text, max(m.start() - 600, 0), m.end() + 200))
    return next((Span(*found.span()) for found in near), None)


def is_sly_parser(made: Class) -> bool:
    """A lexer's methods have the same decorator."""
    bases = [base.name for one in made.line for base in one.bases if isinstance(base, Unknown)]
    marked = any(isinstance(bound.value, Function) and bound.value.marks for bound in made.scope.history)
    return marked and not any(name.endswith("Lexer") for name in bases)


class Parser:
    def __init__(self, source: Source, key: str, import_paths: tuple[str, ...]) -> None:
        self.source, self.is_sly, self.tool = source, key == "sly", key.upper()
        self.program = Program(source, import_paths)
        self.tree = self.program.main.tree
        self.diagnostics: list[Diagnostic] = []
        self.incomplete = False
        self.productions: list[Production] = []
        self._words = 0
        self.space = self._sly() if self.is_sly else self._ply()
        if not self.productions:
            if self.diagnostics:
                raise SourceError(source, self.diagnostics[0].span, f"no rules: {self.diagnostics[0].message}")
            raise self._no_rules()

    def _no_rules(self) -> SourceError:
        wanted = "Parser class with @_(…) methods" if self.is_sly else "p_ function with rules in its docstring"
        is_lexer = re.search(r"\bdef t_|Lexer\)", self.source.text)
        hint = "; this looks like a lexer, so open the parser, and add --lexer if need be" if is_lexer else ""
        if not (is_lexer or self.is_sly or re.search(r"\b(?:ply|yacc)\b|\bdef p_", self.source.text)):
            wanted = "grammar: neither PLY's p_ functions with rules in their docstrings, nor a Parser class of SLY"
            hint = ". If it holds a grammar as a string, save that in a file of its own"
        return SourceError(self.source, Span(0, 1), f"the file has no {wanted}{hint}")

    def get(self, name: str) -> Value:
        return self.program.get(self.space, name)

    def span(self, place: Place | None, name: str = "") -> Span:
        """In our own file. For what stands in another, that is the statement which brings it in."""
        if place and place.tree is self.tree:
            start, end = self.tree.span(place.node)
            line_end = self.source.line_starts[place.node.lineno - 1] + len(self.source.lines[place.node.lineno - 1])
            return Span(start, min(end, line_end))
        own = (scope.places.get(name) for scope in self.space.scopes)
        node = self.program.main.imports.get(name) or next((p.node for p in own if p and p.tree is self.tree), None)
        if not node and self.space.owner and self.space.owner.of:
            node = self.space.owner.of.node
        return self.span(Place(self.tree, node)) if node else Span(0, 1)

    def unseen(self, what: str, place: Place | None, name: str = "", span: Span | None = None) -> None:
        where = f" ({place})" if place and place.tree is not self.tree else ""
        message = f"{what}{where}. The file is never run, so this picture may be incomplete"
        self.incomplete = True
        self.diagnostics.append(warning("run-time", message, span or self.span(place, name)))

    def _add(self, production: Production) -> None:
        self.productions.append(production)
        self._words += len(production.words) + 1
        count_words(self._words)

    def _note_others(self, names: list[tuple[str, Place]]) -> None:
        for name, place in names:
            message = f"{name} is another parser. Only the one with most rule functions is read"
            self.diagnostics.append(note("notation", message, self.span(place)))

    def _ply(self) -> Namespace:
        program = self.program
        spaces = [(space, self._functions(space)) for space in program.namespaces(program.main, "p_")]
        if not spaces:
            raise self._no_rules()
        self.space, functions = max(reversed(spaces), key=lambda pair: len(pair[1]))
        others = [space.owner.of for space, own in spaces if space.owner and own and space is not self.space]
        mine = self.space.owner.of.line if self.space.owner and self.space.owner.of else []
        self._note_others([(c.node.name, Place(self.tree, c.node)) for c in others if c and c not in mine])
        for name in (name for name in self.space.names if name.startswith("p_") and name != "p_error"):
            if isinstance(self.get(name), Unknown) and name not in self.program.main.imports:
                self.unseen(f"{name} is made at run time", self.space.place(name), name)
        for name, function in functions:
            self._docstring(name, function)
        if found := made_at_run_time(self.source, "p_"):
            self.unseen("rules are made at run time here", None, span=found)
        for base in (base for one in mine for base in one.bases if isinstance(base, Unknown)):
            if base.name.rpartition(".")[2] not in ("object", "ABC"):
                self.unseen(f"the base class {base.name} is not found, and may have rules", base.place)
        for tree in {one.scope.tree for one in mine} - {self.tree}:
            if found := made_at_run_time(tree.source, "p_"):
                where = f"{tree.source.name.rpartition('/')[2]}:{tree.source.line_of(found.start)}"
                self.unseen(f"rules are made at run time in a base class ({where})", None)
        return self.space

    def _functions(self, space: Namespace) -> list[tuple[str, Function]]:
        found = []
        for name in [name for name in space.names if name.startswith("p_") and name != "p_error"]:
            value = self.program.get(space, name)
            if isinstance(function := value.function if isinstance(value, Method) else value, Function):
                found.append((name, function))
        return sorted(found, key=lambda pair: (pair[1].line, pair[1].scope.tree.source.name, pair[0]))

    def _docstring(self, name: str, function: Function) -> None:
        text, stand_in = function.attributes["__doc__"], self.span(function.place, name)
        if doubt := self.space.doubt(name):
            self.unseen(f"{name} is defined under a condition that is decided at run time", doubt, name)
        if function.wrapper:
            place = Place(function.scope.tree, function.wrapper)
            self.unseen(f"the decorator of {name} may change its rules or their order", place, name)
        if isinstance(text, Unknown):
            self.unseen(f"the rules of {name} are made at run time", text.place, name)
        elif isinstance(text, str) and text:
            for production in Strings(self.source, function, stand_in).of_docstring(text):
                self._add(production)
        elif not function.wrapper:
            self.diagnostics.append(warning("notation", f"{name} has no docstring, so PLY leaves it out", stand_in))

    def _sly(self) -> Namespace:
        classes = list(filter(is_sly_parser, self.program.inner_classes(self.program.main)))
        if not classes:
            raise self._no_rules()
        made = max(reversed(classes), key=lambda one: len(one.scope.history))
        names = {name: value for one in reversed(made.line) for name, value in one.scope.names.items()}
        self.space = Namespace(names, [one.scope for one in made.line])
        self._note_others([(one.node.name, Place(self.tree, one.node)) for one in classes if one is not made])
        # Methods of one name are chained, the last first. Rules are not inherited.
        chains: dict[str, list[Function]] = {}
        for name, value, place in made.scope.history:
            if isinstance(value, Function) and value.marks:
                chains.setdefault(name, []).append(value)
            elif isinstance(value, Unknown) and isinstance(place.node, ast.FunctionDef):
                self.unseen(f"the rules of {name} are made at run time", place)
            else:
                if chains.get(name) and value is not MISSING:
                    message = f"this {name} has no @_(…), and hides the rules of the earlier ones"
                    self.diagnostics.append(warning("notation", message, self.span(place)))
                chains[name] = []
        for name, chain in chains.items():
            if chain and (doubt := made.scope.doubtful.get(name)):
                self.unseen(f"{name} is defined under a condition that is decided at run time", doubt)
            for function in reversed(chain):
                self._decorators(function)
        if found := re.search(r"\b(?:locals|vars)\(\)\s*\[", self.source.text):
            self.unseen("rules are made at run time here", None, span=Span(*found.span()))
        return self.space

    def _decorators(self, function: Function) -> None:
        """SLY takes a method's rules from the last to the first, and gives them a line each."""
        head = self.span(function.place)
        at = self.source.text.find(function.node.name, head.start + len("def"))
        name = Word(function.node.name, Span(at, at + len(function.node.name)))
        texts = [(call, text) for call, given in function.marks for text in given]
        for index, (call, text) in reversed(list(enumerate(texts))):
            place = Place(function.scope.tree, call)
            if isinstance(text, str):
                strings = Strings(self.source, function, self.span(place))
                self._add(strings.of_decorator(text, function.line + index, name))
            else:
                self.unseen(f"a rule of {name.text} is made at run time", place)
