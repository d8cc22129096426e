"""The C or C++ of a flex file as words, with its macros, functions, variables and tables of keywords."""

import re
from collections.abc import Callable
from typing import NamedTuple

from grammar_tui.model.progress import report
from grammar_tui.notation.yacc.symbols import c_unescape

MAX_EXPANSION = 50_000  # words
_WORD = re.compile(
    r"""/\*.*?(?:\*/|\Z) | //[^\n]* | (?:\b\w++[ \t]*+)?::
    | (?P<word> ^[ \t]*+\#(?>(?:/\*.*?(?:\*/|\Z)|[^\n])*) | "(?>(?:\\.|[^"\\\n])*)"? | '(?>(?:\\.|[^'\\\n])*)'
    | \w+ | -> | \+\+ | -- | && | \|\| | << | \#\# | [-+*/%&|^<>=!]= | \S )""",
    re.VERBOSE | re.MULTILINE | re.DOTALL,
)
_DIRECTIVE = re.compile(r"(?s)\s*#\s*(\w*)\s*(.*)")
_DEFINE = re.compile(r"(?s)(\w+)(?:\(([^)]*)\))?(.*)")
_GENERATED = re.compile(r"(?:yy|YY)\w*|BEGIN|REJECT|ECHO|input|unput")
_INTEGERS = frozenset({"int", "bool", "short", "long", "unsigned", "size_t", "char"})
_OPENERS, _CLOSERS = frozenset("([{"), frozenset(")]}")


class TooIntricateError(Exception):
    """Code that passes a limit of the reading."""


class Definition(NamedTuple):
    """Of a macro or a function."""

    parameters: list[str] | None
    body: list[str]


def partners(words: list[str]) -> dict[int, int]:
    """For each opening bracket, the place of the one that closes it, or else the end."""
    found, open_ones = {}, []
    for index, word in enumerate(words):
        if word in _OPENERS:
            open_ones.append(index)
            found[index] = len(words)
        elif word in _CLOSERS and open_ones:
            found[open_ones.pop()] = index
    return found


def split(words: list[str], mark: str) -> list[list[str]]:
    """At each mark that stands outside brackets."""
    pieces: list[list[str]] = [[]]
    depth = 0
    for word in words:
        depth += (word in _OPENERS) - (word in _CLOSERS)
        if word == mark and depth == 0:
            pieces.append([])
        else:
            pieces[-1].append(word)
    return pieces


def constant(word: str) -> int | str | None:
    if word[0] == '"':
        return c_unescape(word[1:-1])
    if word[0] == "'" and len(word) > 2:
        return ord(c_unescape(word[1:-1])[0])
    if number := re.fullmatch(r"(0[xX][0-9a-fA-F]{1,16}|[0-9]{1,20})[uUlL]*", word):
        return int(number[1], 16 if "x" in word.lower() else 8 if re.fullmatch("0[0-7]+", number[1]) else 10)
    return {"true": 1, "TRUE": 1, "false": 0, "FALSE": 0, "NULL": 0, "nullptr": 0, "YY_NULL": 0, "EOF": -1}.get(word)


class Code:
    """Qualifiers are dropped, so that `yy::parser::token::ID` is `ID`."""

    def __init__(self, pieces: list[str], headers: list[str], is_token: Callable[[str], bool]) -> None:
        """Of the headers, only macros count."""
        self.is_token = is_token
        self.macros: dict[str, Definition] = {}
        self.functions: dict[str, Definition] = {}
        self.variables: dict[str, int] = {}  # the integers that outlive an action, with their first values
        self.keywords: dict[str, str] = {}  # a text and the name of its token
        for header in headers:
            self.words(header)
        self.macros = {name: macro for name, macro in self.macros.items() if not _GENERATED.fullmatch(name)}
        self.all = self.words("\n".join(piece.removesuffix("\n") for piece in pieces))
        self._find_definitions(self.all)
        self._find_keywords(self.all)

    def words(self, text: str) -> list[str]:
        """Without what #if leaves out. A name counts as defined only if we have read its #define."""
        words = []
        branches: list[bool | None] = []  # None once an earlier branch was taken, or inside one that is left out
        for number, found in enumerate(_WORD.finditer(text.replace("\\\n", ""))):
            if not number & 8191:
                report("words of code", number)
            word, live = found["word"], not branches or branches[-1]
            if not (directive := word and len(word) > 1 and word != "##" and _DIRECTIVE.match(word)):
                words += [word] if word and live else []
            elif directive[1].startswith("if"):
                branches.append(self._holds(*directive.groups()) if live else None)
            elif directive[1] in ("else", "elif") and branches:
                branches[-1] = self._holds(*directive.groups()) if branches[-1] is False else None
            elif directive[1] == "endif":
                del branches[-1:]
            elif directive[1] == "define" and live and (macro := _DEFINE.match(directive[2])):
                parameters = None if macro[2] is None else macro[2].replace("...", "__VA_ARGS__").split(",")
                body = [part["word"] for part in _WORD.finditer(f"_ {macro[3]}") if part["word"]][1:]
                self.macros[macro[1]] = Definition(parameters and [name.strip() for name in parameters], body)
        return words

    def _holds(self, directive: str, test: str) -> bool:
        def true(term: str) -> bool:
            name = next((word for word in re.findall(r"\w+", term) if word != "defined"), "0")
            macro = self.macros.get(name)
            by_value = directive in ("if", "elif") and "defined" not in term
            value = (macro.body != ["0"] or not by_value) if macro else bool(constant(name))
            return value != (directive == "ifndef" or term.lstrip("( ").startswith("!"))

        return directive == "else" or any(all(map(true, either.split("&&"))) for either in test.split("||"))

    def expanded(self, words: list[str]) -> list[str]:
        done: list[str] = []
        pending = [(word, frozenset[str]()) for word in reversed(words)]  # each with the macros that made it
        budget = MAX_EXPANSION
        while pending:
            word, hidden = pending.pop()
            macro = self.macros.get(word)
            called = bool(pending) and pending[-1][0] == "("
            if not macro or word in hidden or self.is_token(word) or (macro.parameters is not None and not called):
                done.append(word)
                continue
            call: list[str] = []
            depth = 0
            while macro.parameters is not None and pending and (depth or not call):
                call.append(pending.pop()[0])
                depth += (call[-1] == "(") - (call[-1] == ")")
            inside = hidden | {word}
            for made in reversed(_substituted(macro, split(call[1:-1], ","))):
                pending.append((made, inside))
                budget -= 1
            budget -= len(call) + len(inside)
            if budget < 0:
                raise TooIntricateError
        return done

    def _find_definitions(self, words: list[str]) -> None:
        closing, index, start = partners(words), 0, 0
        while index < len(words):
            if words[index] == "(" and index:
                brace = closing[index] + 1
                brace += words[brace : brace + 1] in (["const"], ["noexcept"])
                if words[brace : brace + 1] == ["{"]:
                    declared = split(words[index + 1 : closing[index]], ",")
                    names = [next((w for w in reversed(split(d, "=")[0]) if w.isidentifier()), "") for d in declared]
                    self.functions[words[index - 1]] = Definition(names, words[brace + 1 : closing[brace]])
                    start = closing[brace] + 1
                index = max(start - 1, closing[index])
            elif words[index] == ";":
                self.declare(words[start:index])
                start = index + 1
            index += 1

    def declare(self, words: list[str]) -> None:
        if words and words[0] not in ("extern", "typedef") and _INTEGERS.intersection(words[:3]):
            for declarator in split(words, ","):
                target, value = [*split(declarator, "="), ["0"]][:2]
                value = self.macros[value[0]].body if len(value) == 1 and value[0] in self.macros else value
                first = 0 if value == ["INITIAL"] else constant(value[0]) if len(value) == 1 else None
                if target and target[-1].isidentifier() and "*" not in target and isinstance(first, int):
                    self.variables[target[-1]] = first

    def _find_keywords(self, words: list[str]) -> None:
        """As in `{"if", IF}`, `{IF, "if"}`, `table["if"] = IF` and `add("if", IF)`."""
        entry: list[str] = []
        for word in words:
            if word in ("{", "}", ";"):
                texts, names = [w for w in entry if w[0] == '"'], [w for w in entry if self.is_token(w)]
                if texts and names and "return" not in entry:
                    pairs = zip(texts, names, strict=False)
                    self.keywords |= {c_unescape(text[1:-1]): name for text, name in pairs}
                entry = []
            else:
                entry.append(word)


def _substituted(macro: Definition, arguments: list[list[str]]) -> list[str]:
    given = dict(zip(macro.parameters or (), arguments, strict=False))
    words: list[str] = []
    for before, word in zip(["", *macro.body], macro.body, strict=False):
        new = given.get(word, [word])
        if before == "#":
            words[-1:] = ['"' + "".join(new).replace('"', "") + '"']
        elif before == "##" and words and new:
            words[-1:] = [words[-1] + new[0], *new[1:]]
        elif word != "##":
            words += new
        if len(words) > MAX_EXPANSION:
            raise TooIntricateError
    return words
