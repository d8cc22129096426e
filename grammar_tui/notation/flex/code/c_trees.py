"""The shape of an action: its statements and expressions. What is not plain C becomes an `unknown`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from grammar_tui.notation.flex.code.c_words import TooIntricateError, constant, partners, split

MAX_DEPTH = 60
_LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<<", "+ -", "* / %"]
_BINDING = {operator: level for level, operators in enumerate(_LEVELS) for operator in operators.split()}
_ASSIGNMENTS = frozenset({"=", "+=", "-=", "*=", "/=", "%=", "|=", "&=", "^="})
_CASTS = frozenset({"static_cast", "reinterpret_cast", "const_cast"})
_JUMPS = frozenset({"break", "continue", "goto", "throw"})


class Node(NamedTuple):
    """The parts of an `if` are tests and bodies in turn. Those of a `chain` after the first are `operator`s."""

    kind: str
    word: str = ""
    parts: tuple["Node", ...] = ()


UNKNOWN_VALUE, TRUE, NOTHING = Node("unknown"), Node("constant", "1"), Node("block")


def nodes_in(tree: Node) -> Iterator[Node]:
    pending = [tree]
    while pending:
        yield (node := pending.pop())
        pending += node.parts


def tree_of(words: list[str]) -> Node:
    return _Statements(words).block(len(words))


class _Words:
    def __init__(self, words: list[str], depth: int = 0) -> None:
        self.words, self.at, self.depth = words, 0, depth
        self.closing = partners(words)

    def peek(self, ahead: int = 0) -> str:
        return self.words[self.at + ahead] if self.at + ahead < len(self.words) else ""

    def take(self) -> str:
        self.at += 1
        return self.peek(-1)

    def bracketed(self) -> list[str]:
        start, self.at = self.at + 1, self.closing.get(self.at, self.at - 1) + 1
        return self.words[start : self.at - 1]

    @contextmanager
    def deeper(self) -> Iterator[None]:
        if self.depth >= MAX_DEPTH:
            raise TooIntricateError
        self.depth += 1
        yield
        self.depth -= 1


class _Statements(_Words):
    def block(self, end: int) -> Node:
        parts = []
        while self.at < end:
            parts.append(self._statement())
        self.at = end + 1
        return Node("block", "", tuple(parts))

    def _value(self, words: list[str]) -> Node:
        return _expression(words, self.depth) if words else TRUE

    def _statement(self) -> Node:
        with self.deeper():
            if self.peek() == "{":
                self.at += 1
                return self.block(self.closing[self.at - 1])
            word = self.take()
            if word == "if":
                return self._if()
            if word in ("while", "for"):
                clauses = split(self.bracketed(), ";")
                test = self._value(clauses[len(clauses) // 2])
                steps = [self._simple(clause) for clause in clauses[::2]] if word == "for" else []
                return Node("loop", word, (test, self._statement(), *steps))
            if word == "do":
                body = self._statement()
                self.take()
                test = self._value(self.bracketed())
                self._until(";")
                return Node("loop", word, (test, body))
            if word == "switch":
                return Node("switch", "", (self._value(self.bracketed()), self._statement()))
            if word in ("case", "default"):
                return Node(word, "", (self._value(self._until(":")),))
            if word == "try":
                return self._statement()
            if word == "catch":
                self.bracketed()
                self._statement()
                return NOTHING
            if word in ("}", ")", "]", "else") or (self.peek() == ":" and self.take()):
                return NOTHING
            if word == "return" or word in _JUMPS:
                return Node(word, "", (self._value(self._until(";")),))
            self.at -= 1
            return self._simple(self._until(";"))

    def _if(self) -> Node:
        parts = [self._value(self.bracketed()), self._statement()]
        while self.peek() == "else":
            self.take()
            if self.peek() != "if":
                return Node("if", "", (*parts, TRUE, self._statement()))
            self.take()
            parts += [self._value(self.bracketed()), self._statement()]
        return Node("if", "", tuple(parts))

    def _until(self, mark: str) -> list[str]:
        """A macro from elsewhere needs no semicolon, so a word that begins a statement ends one too."""
        start = self.at
        while self.peek() not in (mark, "", "}", "return", "if") and (self.peek() != "BEGIN" or self.at == start):
            self.at = self.closing.get(self.at, self.at) + 1
        words = self.words[start : self.at]
        self.at += self.peek() == mark
        return words

    def _simple(self, words: list[str]) -> Node:
        if words[:1] == ["static"]:
            return Node("static", " ".join(words))
        if words[:1] == ["BEGIN"]:
            return Node("call", "BEGIN", (self._value(words[1:]),))
        named = [word for word in words[:4] if word not in ("*", "&")][:2]
        if len(named) < 2 or not all(map(str.isidentifier, named)):
            return self._value(words)
        parts = []
        for declarator in split(words, ","):
            target, *value = split(declarator, "=")
            if "(" in target and not value:
                target, value = target[: target.index("(")], [target[target.index("(") :]]
            if target:
                parts.append(Node("=", target[-1], (self._value(value[0]) if value else UNKNOWN_VALUE,)))
        return Node("block", "", tuple(parts))


def _expression(words: list[str], depth: int) -> Node:
    parts = []
    for piece in split(words, ","):
        reader = _Expression(piece, depth)
        tree = reader.assignment()
        parts.append(tree if reader.at >= len(piece) else Node("unknown", "", (tree,)))
    return parts[0] if len(parts) == 1 else Node("comma", "", tuple(parts))


class _Expression(_Words):
    def assignment(self) -> Node:
        with self.deeper():
            left = self._chain(0)
            if self.peek() in _ASSIGNMENTS:
                return _assignment(left, self.take(), self.assignment())
            if self.peek() == "?":
                self.take()
                first = self.assignment()
                self.take()
                return Node("?", "", (left, first, self.assignment()))
            return left

    def _chain(self, least: int) -> Node:
        parts = [self._unary()]
        while _BINDING.get(self.peek(), -1) >= least:
            operator = self.take()
            with self.deeper():
                parts.append(Node("operator", operator, (self._chain(_BINDING[operator] + 1),)))
        return Node("chain", "", tuple(parts)) if len(parts) > 1 else parts[0]

    def _unary(self) -> Node:
        with self.deeper():
            if self.peek() in ("++", "--"):
                operator = self.take()[0] + "="
                return _assignment(self._unary(), operator, TRUE)
            if self.peek() in ("!", "-", "+", "~", "*", "&", "new"):
                return Node("unary", self.take(), (self._unary(),))
            if self.peek() in _CASTS and ">" in self.words[self.at :]:
                self.at = self.words.index(">", self.at) + 1
            if self.peek() != "(":
                word = self.take()
                kind = "constant" if word and constant(word) is not None else "name" if word.isidentifier() else ""
                return self._postfix(Node(kind or "unknown", word))
            inside, after = self.bracketed(), self.peek()
            operand = after[:1].isalnum() or after[:1] in ("_", "(", "'", '"')
            is_type = all(word.isidentifier() or word == "*" for word in inside)
            if is_type and (operand or (after == "*" and inside[-1:] in (["int"], ["char"]))):
                return self._unary()
            return self._postfix(_expression(inside, self.depth))

    def _postfix(self, tree: Node) -> Node:
        for _ in range(MAX_DEPTH):
            word, name = self.peek(), tree.word if tree.kind == "name" else ""
            if word == "(":
                arguments = [_expression(piece, self.depth) for piece in split(self.bracketed(), ",") if piece]
                tree = Node("call", name, tuple(arguments))
            elif word == "[":
                tree = Node("index", "", (tree, _expression(self.bracketed(), self.depth)))
            elif word in (".", "->"):
                self.take()
                member = self.take()
                tree = Node("name", f"{name}.{member}".removeprefix("this.")) if name else Node("unknown", "", (tree,))
            elif word in ("++", "--"):
                stepped = _assignment(tree, self.take()[0] + "=", TRUE)
                tree = Node("chain", "", (stepped, Node("operator", "-" if word == "++" else "+", (TRUE,))))
            else:
                return tree
        raise TooIntricateError


def _assignment(target: Node, operator: str, value: Node) -> Node:
    if operator != "=":
        value = Node("chain", "", (target, Node("operator", operator[0], (value,))))
    return Node("=", target.word if target.kind == "name" else "", (value,))
