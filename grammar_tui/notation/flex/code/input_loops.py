"""A loop over `input()` is taken to read up to a closing mark, which the characters that it tests for give away."""

import re
from typing import NamedTuple

from grammar_tui.notation.flex.code.c_trees import Node, nodes_in
from grammar_tui.notation.flex.code.c_words import constant

READERS = frozenset({"input", "yyinput"})
UNREADERS = frozenset({"unput", "yyunput"})
_MIRROR = str.maketrans("([{<", ")]}>")
_USUAL = ("*/", "*)", "-->", "-}", "]]")


class InputLoop(NamedTuple):
    tested: frozenset[str]
    counts: bool  # up and down, as for nested comments
    unreads: bool


class Closer(NamedTuple):
    mark: str
    opener: str = ""  # where they nest
    escapes: bool = False  # with a backslash
    kept: bool = False  # for the next token

    def end(self, text: str, position: int) -> int | None:
        marks = [re.escape(mark) for mark in (self.mark, self.opener) if mark] + [r"\\[\s\S]"] * self.escapes
        depth = 1
        for found in re.compile("|".join(marks)).finditer(text, position):
            depth += (found[0] == self.opener) - (found[0] == self.mark)
            if not depth:
                return found.start() if self.kept else found.end()
        return None


def input_loop(body: Node) -> InputLoop | None:
    """For the whole of an action or a function."""
    nodes = list(nodes_in(body))
    repeated = [node for loop in nodes if loop.kind == "loop" for node in nodes_in(loop)]
    repeated = nodes if any(node.kind == "goto" for node in nodes) else repeated
    if not any(node.kind == "call" and node.word in READERS for node in repeated):
        return None
    tests = (node for node in nodes if node.kind == "case" or (node.kind == "operator" and node.word in ("==", "!=")))
    codes = (constant(part.word) for test in tests for part in test.parts if part.word[:1] == "'")
    tested = frozenset(chr(code) for code in codes if isinstance(code, int) and code)
    steps = {(node.word, part.word) for node in repeated if node.kind == "=" for part in node.parts[0].parts}
    counts = any(name and sign == "+" and (name, "-") in steps for name, sign in steps)
    return InputLoop(tested, counts, any(node.word in UNREADERS for node in nodes))


def closer_of(loop: InputLoop, opener: str) -> Closer | None:
    opener, marks = opener.strip(), loop.tested - {"\n", "\r", "\\"}
    escapes = "\\" in loop.tested
    if opener[-1:] in ("'", '"', "`"):
        return Closer(opener[-3:] if opener[-3:] == opener[-1] * 3 else opener[-1], escapes=escapes)
    for mark in (opener[:2][::-1].translate(_MIRROR), *_USUAL):
        if mark and marks.issuperset(mark):
            return Closer(mark, opener[:2] if loop.counts and opener[:2] != mark else "")
    if len(marks) == 1:
        return Closer(min(marks))
    return Closer("\n", escapes=escapes, kept=loop.unreads) if "\n" in loop.tested and not marks else None
