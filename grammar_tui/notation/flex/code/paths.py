"""The ways through an action, and what each means for the lexer.

A test is settled if it asks only for the matched text, the start condition or a counter. Any other opens both ways.
No loop is repeated: its body is looked at once, and what it assigns is then unknown.

    if (known(yytext)) return TYPE; return ID;     two paths, which end in TYPE and in ID
"""

import re
from collections.abc import Callable, Iterable

from grammar_tui.notation.flex.code.c_trees import TRUE, Node, nodes_in
from grammar_tui.notation.flex.code.c_words import TooIntricateError, constant
from grammar_tui.notation.flex.code.effects import Effects, Path, fatal
from grammar_tui.notation.flex.code.input_loops import READERS, closer_of
from grammar_tui.notation.flex.code.program import Body, Program
from grammar_tui.notation.flex.code.values import Vague, Value, character, combined, library_call, truth
from grammar_tui.notation.flex.terminals import Terminal

MAX_STEPS = 20_000
MAX_DEPTH = 120
_COMPLAINT = re.compile(r"(?i)(?<!std)(?<!c)err(?:o|eu|\b)|illegal|invalid|unknown|unexpected|unrecogni|unterminated")


Valued = list[tuple[Path, Value]]


class Walk(Effects):
    def __init__(self, program: Program, text: str | None, ahead: Callable[[int], int] | None) -> None:
        super().__init__(program, text, ahead)
        self._steps = self._depth = 0
        self._bodies: list[Body] = []

    def body(self, body: Body, path: Path) -> list[Path]:
        if body.loop:
            self.needs_text = True
            closer = closer_of(body.loop, self.text or "")
            path = path._replace(
                closer=closer, doubt=path.doubt if closer else "the end of the loop over input() is not understood"
            )
        self._bodies.append(body)
        paths = self._run([body.tree], [path])
        self._bodies.pop()
        return paths

    def _run(self, statements: Iterable[Node], paths: list[Path]) -> list[Path]:
        for node in statements:
            paths = self._merged(new for path in paths for new in ([path] if path.exit else self._do(node, path)))
        return paths

    def _merged(self, paths: Iterable[Path]) -> list[Path]:
        """Paths that differ only in values that are neither tokens nor counters are one."""
        found: dict[Path, Path] = {}
        for path in paths:
            telling = (pair for pair in path.values if isinstance(pair[1], Terminal) or pair[0] in self.program.kept)
            key = path._replace(values=frozenset(telling))
            found[key] = path._replace(values=path.values & found.pop(key).values) if key in found else path
        return list(found.values())

    def _enter(self) -> None:
        self._steps, self._depth = self._steps + 1, self._depth + 1
        if self._steps > MAX_STEPS or self._depth > MAX_DEPTH:
            raise TooIntricateError

    def _do(self, node: Node, path: Path) -> list[Path]:
        self._enter()
        match node.kind:
            case "block":
                paths = self._run(node.parts, [path])
            case "if":
                paths, rest = [], [path]
                for test, body in zip(node.parts[::2], node.parts[1::2], strict=True):
                    taken, rest = self._fork(test, rest)
                    paths += self._run([body], taken)
                paths += rest
            case "switch":
                paths = [
                    new for old, value in self._value(node.parts[0], path) for new in self._switch(node, old, value)
                ]
            case "loop":
                paths = self._loop(node, path)
            case "return":
                paths = [
                    new._replace(exit=new.exit or "return", result=new.result if new.exit else value)
                    for new, value in self._value(node.parts[0], path)
                ]
            case "throw":
                paths = [fatal(path)]
            case "break" | "continue":
                paths = [path._replace(exit=node.kind)]
            case "goto":
                paths = [path if path.closer else path._replace(doubt="goto is not understood")]
            case _:
                paths = [new for new, _ in self._value(node, path)]
        self._depth -= 1
        return paths

    def _fork(self, test: Node, paths: list[Path]) -> tuple[list[Path], list[Path]]:
        found = [(new, truth(value)) for path in paths for new, value in self._value(test, path)]
        taken = self._merged(path for path, holds in found if holds is not False)
        return taken, self._merged(path for path, holds in found if holds is not True)

    def _switch(self, node: Node, path: Path, value: Value) -> list[Path]:
        body, entries = node.parts[1].parts, []
        for index, part in enumerate(body):
            if part.kind == "case" and (same := combined(value, "==", self._value(part.parts[0], path)[0][1])) != 0:
                entries.append(index)
                if same:
                    break
        else:
            entries.append(next((index for index, part in enumerate(body) if part.kind == "default"), len(body)))
        return [_resumed(new, "break") for entry in entries for new in self._run(body[entry:], [path])]

    def _loop(self, node: Node, path: Path) -> list[Path]:
        test, body = node.parts[:2]
        if node.word == "do" and test.kind == "constant" and not constant(test.word):
            return [_resumed(new, "break", "continue") for new in self._run([body], [path])]
        for name in {part.word for part in nodes_in(node) if part.kind == "="}:
            path = path.holding(name, None)
        endless = test.kind == "constant" and bool(constant(test.word))
        entered = [new for new, _ in self._value(TRUE if node.word == "do" else test, path)]
        paths = self._run([body], entered)
        if any(new.extra != path.extra for new in paths):
            return [path._replace(doubt="a loop that gives text back is not understood")]
        left = [new for new in paths if not endless or new.exit not in ("", "continue")] or paths
        return [_resumed(new, "break", "continue") for new in left] + ([] if endless else entered)

    def _value(self, node: Node, path: Path) -> Valued:
        self._enter()
        found: Valued
        if node.kind == "constant":
            value = self.program.terminals.by_name(node.word) or constant(node.word)  # TRUE may be a token
            found = [(_noting(path, value) if isinstance(value, str) else path, value)]
        elif node.kind == "name":
            found = self._name(node.word, path)
        elif node.kind == "chain":
            found = self._value(node.parts[0], path)
            for part in node.parts[1:]:
                found = list(dict.fromkeys(new for old in found for new in self._operate(*old, part)))
        elif node.kind == "?":
            ways = zip(self._fork(node.parts[0], [path]), node.parts[1:], strict=True)
            found = [new for paths, part in ways for old in paths for new in self._value(part, old)]
        else:
            given: list[tuple[Path, list[Value]]] = [(path, [])]
            for part in node.parts:
                given = [(new, [*values, value]) for old, values in given for new, value in self._value(part, old)]
            found = [new for old, values in given for new in self._apply(node, old, values)]
        self._depth -= 1
        return found

    def _operate(self, path: Path, left: Value, part: Node) -> Valued:
        sign = part.word
        if sign not in ("&&", "||"):
            return [(new, combined(left, sign, right)) for new, right in self._value(part.parts[0], path)]
        decisive = sign == "||"
        if truth(left) is decisive:
            return [(path, int(decisive))]
        rights = [(new, truth(right)) for new, right in self._value(part.parts[0], path)]
        sure = truth(left) is not None
        return [
            (new, int(right) if right is not None and (sure or right is decisive) else None) for new, right in rights
        ]

    def _apply(self, node: Node, path: Path, values: list[Value]) -> Valued:
        value: Value = None
        match node.kind, node.word, values:
            case "call", name, _:
                return [(path, None)] if path.exit else self._call(name, path, values)
            case "=", name, [value]:
                path = path.holding(name, value)
            case "comma", _, [*_, value]:
                pass
            case "index", _, [text, index]:
                value = character(text, index)
            case "unary", "*", [text]:
                value = character(text, 0)
            case "unary", "!", [operand]:
                value = None if truth(operand) is None else int(not truth(operand))
            case "unary", "-", [operand]:
                value = combined(0, "-", operand)
            case "unary", "&", _ if node.parts[0].kind == "name":
                path = path.holding(node.parts[0].word, None)
        return [(path, value)]

    def _name(self, name: str, path: Path) -> Valued:
        program, value = self.program, dict(path.values).get(name)
        if name in ("yytext", "yyleng"):
            self.saw_text = True
            value = self.text if name == "yytext" or self.text is None else len(self.text)
        elif name in ("YY_START", "YYSTATE"):
            value = path.condition
        elif name == "REJECT":
            path = path._replace(doubt="REJECT is not understood")
        elif value is None:
            value = program.conditions.get(name, program.terminals.by_name(name))
            value = Vague.FOREIGN if value is None and name.isupper() and len(name) > 1 else value
        return [(path, value)]

    def _call(self, name: str, path: Path, values: list[Value]) -> Valued:
        program, first = self.program, values[0] if values else None
        path = _noting(path, name)
        if name in ("YYText", "yyget_text", "YYLeng", "yyget_leng"):
            return self._name("yyleng" if name.endswith("eng") else "yytext", path)
        if name in READERS:
            if any(body.loop for body in self._bodies):
                return [(path, Vague.CHARACTER)]
            self.needs_text = self.reads_ahead = True
            return [(path._replace(extra=path.extra + 1), self.ahead(path.extra) if self.ahead else None)]
        if name == "yy_top_state":
            return [(path, program.stacks[path.stack][0])]
        if moved := self.flex_call(name, path, first):
            return [(moved, None)]
        if name.startswith("make_") and (token := program.terminals.by_name(name[5:]) or name[5:].isupper()):
            return [(path, token if isinstance(token, Terminal) else Vague.FOREIGN)]
        if (function := program.function(name)) and function not in self._bodies:
            inner = path
            for parameter, value in zip(function.parameters, values, strict=False):
                inner = inner.holding(parameter, value)
            return [self._returned(function, path, new) for new in self.body(function, inner)]
        owner, _, method = name.rpartition(".")
        if isinstance(text := dict(path.values).get(owner), str) and method in ("c_str", "compare", "size", "length"):
            return [
                (path, library_call({"c_str": "string", "compare": "strcmp"}.get(method, "strlen"), [text, *values]))
            ]
        value = library_call(name, values)
        if name.isupper() and isinstance(value, Terminal) and not self._bodies[0].returns:
            path = path._replace(exit="end", result=value, doubt=f"{name} is taken to return its token")
        return [(path, value)]

    def _returned(self, function: Body, before: Path, after: Path) -> tuple[Path, Value]:
        if after.exit == "end":
            return after, None
        for parameter in function.parameters:
            after = after.holding(parameter, dict(before.values).get(parameter))
        return after._replace(exit="", result=None), after.result


def _noting(path: Path, words: str) -> Path:
    return path._replace(complains=True) if _COMPLAINT.search(words) else path


def _resumed(path: Path, *exits: str) -> Path:
    return path._replace(exit="") if path.exit in exits else path
