"""What text each token of a yacc file may stand for, judged by its name, its alias and its place in the rules."""

import re
from enum import IntEnum
from typing import NamedTuple

from grammar_tui.lexing.lexer import IGNORED
from grammar_tui.lexing.tokens import UNKNOWN
from grammar_tui.model.grammar import Grammar
from grammar_tui.notation.yacc import token_names as known


class Rank(IntEnum):
    """The order among matches of one length."""

    KEYWORD = 0
    OPTION = 1
    SIGN = 2
    CLASS = 3
    FALLBACK = 4
    NAME = 5


class Guess(NamedTuple):
    kind: int
    what: str  # "keyword", "operator", "literal" for what the file itself spells, or a class of text
    pattern: str  # a regex for a class, and else the text
    rank: Rank
    wary: bool = False  # it counts only where the parser can take it, and then whatever its length


_NAME = r"[^\W\d]\w*"
_INTEGER = r"(?:0[xX][0-9a-fA-F]+|0[bB][01]+|\d+)(?:[uUlL]{1,3}\b)?"
_FLOAT = r"(?:(?:\d+\.(?![.a-dg-z_])\d*|\.\d+)(?:[eE][-+]?\d+)?|\d+[eE][-+]?\d+)(?:[fFlL]\b)?"
_DOUBLE_QUOTED = r'"(?:[^"\\\n]|\\[\s\S])*"'
_SINGLE_QUOTED = r"'(?:[^'\\\n]|\\.)*'"
_CHARACTER = r"'(?:[^'\\\n]|\\.\w*)'"
_PATTERNS = {
    "identifier": _NAME,
    "integer": _INTEGER,
    "float": _FLOAT,
    "number": f"{_FLOAT}|{_INTEGER}",
    "character": _CHARACTER,
    "boolean": r"(?i:true|false)\b",
    "digit": r"\d",
    "letter": r"[^\W\d_]",
    "hexadecimal": r"0[xX][0-9a-fA-F]+",
    "line end": r"\n",
    "type name": _NAME,
    "function name": _NAME + r"(?=\()",
    "metric name": r"[^\W\d]\w*(?::\w+)+",
    "qualified name": rf"{_NAME}(?:\\{_NAME})+",
    "full name": rf"(?:\\{_NAME})+",
    "address": r"\d+(?:\.\d+){1,3}",
    "quote": '"',
}
_WARY = {
    "$name": r"\$\w*(?:\*(?=\s*[,)]))?",
    "#name": "#" + _NAME,
    "@name": "@" + _NAME,
    ".name": r"\." + _NAME,
    "parameter": r"\$\d+",
    "duration": r"(?:\d+(?:ms|[smhdwy]))+\b",
    "regex": r"/(?![ *])(?:[^/\\\n]|\\.)+/[a-z]*",
    "hex string": r"\{[\s0-9a-fA-F?\[\]()|~-]+\}",
    "string text": r'(?<=")(?:[^"\\]|\\.)+',
}
_SQL_OPERATOR = r"[-+*/<>=]*[~!@#&|`?][~!@#^&|`?<>=*]*|->>?|<->|<<|>>"
_ALSO_KEYWORDS = ("@name", ".name", "parameter", "function name", "comment", "duration", "operator", "address")
_WORDY_OPERATORS = {"and", "or", "not", "xor", "mod", "div"}
_TYPE_RULE = re.compile(r"(?i)type|tipo|spec|decl|keyword")


class Guesses:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.spelled: list[Guess] = []
        self.classes: list[Guess] = []
        self.end: int | None = None  # an end of file that is a token like any other
        self._members: dict[str, list[tuple[int, bool]]] = {}
        self._signs: dict[int, tuple[str, ...]] = {}
        lists = (n for n in grammar.nonterminals if re.search("(?i)reserved|keyword", grammar.names[n]))
        long = (grammar.rules_of[n] for n in lists if len(grammar.rules_of[n]) > 9)
        # Large grammars list their keywords, to say which of them may be names.
        self.listed = {rule.rhs[0] for rules in long for rule in rules if len(rule.rhs) == 1}
        plain = (t for t in grammar.terminals if t not in self.listed and not grammar.symbols[t].pattern)
        self._affix = known.shared_affixes([grammar.names[terminal] for terminal in plain])
        for terminal in grammar.terminals:
            if terminal != grammar.error:
                self._read(terminal)
        self.words = {guess.pattern.lower() for guess in self.spelled if guess.rank == Rank.KEYWORD}
        self.sql = {"select", "from"} <= self.words
        self._add_operators()
        self._add_classes()
        self._add_comments()

    def _read(self, terminal: int) -> None:
        symbol, used = self.grammar.symbols[terminal], self.grammar.uses[terminal]
        name = symbol.aliases[0] if symbol.aliases else symbol.name
        if symbol.pattern:
            alias = symbol.pattern.value
            quoted = re.match(r"'(.+)'(?: .*)?\Z|<(\w+)>\Z", alias)
            text = quoted[1] or quoted[2] if quoted else alias
            wordy = bool(re.search(r"\w", text))
            meant = known.class_of(text) if symbol.aliases and wordy and not quoted else None
            if meant and name.endswith(("_BEG", "_BEGIN", "_START")):
                return
            if meant and used and text.lower() not in ("function", "const", "var"):
                self._members.setdefault(meant[0], []).append((terminal, meant[1]))
                if meant[1]:
                    return
            if quoted or " " not in text.strip() or not symbol.aliases:
                what = "keyword" if wordy and quoted else "literal"
                self.spelled.append(Guess(terminal, what, text, Rank.KEYWORD))
                if not (symbol.aliases and wordy and not quoted and known.squashed(text) not in known.squashed(name)):
                    return
        if used:
            self._read_name(terminal, name)

    def _read_name(self, terminal: int, name: str) -> None:
        stems = known.stems(name)
        if self._affix and (bare := self._affix.sub("", name)) and bare not in stems:
            stems.append(bare)
        stems += known.unglued(stems[-1])
        meant = signs = None
        if not known.marked_as_keyword(name) and terminal not in self.listed:
            meant = next(filter(None, map(known.class_of, stems)), None)
            signs = next(filter(None, map(known.signs_of, stems)), None)
        if meant:
            self._members.setdefault(meant[0], []).append((terminal, meant[1]))
        elif signs:
            self._signs[terminal] = signs
        if meant and meant[1] and (self.listed or meant[0] not in _ALSO_KEYWORDS):
            return
        if signs and name.endswith("_OP") and "TYPEDEF" in self.grammar.by_name:  # C has no `and`
            return
        words = [stem.lower() for stem in stems[1:] or stems]
        rank = Rank.FALLBACK if signs and not meant and words[-1] not in _WORDY_OPERATORS else Rank.KEYWORD
        self.spelled += [Guess(terminal, "keyword", word, rank) for word in dict.fromkeys(words)]
        for word in known.OTHER_WORDS.get(known.squashed(stems[-1]), ()):
            if word.upper() not in self.grammar.by_name:
                self.spelled.append(Guess(terminal, "keyword", word, Rank.KEYWORD))

    def _add_operators(self) -> None:
        grammar = self.grammar
        written = {guess.pattern for guess in self.spelled if grammar.uses[guess.kind]}
        usual = {signs[0] for signs in self._signs.values() if len(signs) < 3 or signs[0] in ("!=", "=")}
        if "begin" in self.words and any(":=" in signs for signs in self._signs.values()):
            usual.discard("=")  # as in Pascal, where it compares
        only = {signs[0] for signs in self._signs.values() if len(signs) == 1}
        if {"and", "or"} <= self.words and "not" not in self.words and "'!'" in grammar.by_name:
            self.spelled.append(Guess(grammar.by_name["'!'"], "keyword", "not", Rank.KEYWORD))
        for terminal, signs in self._signs.items():
            name = known.stems(grammar.symbols[terminal].spelling)[-1].upper()
            if self.sql and name in ("AND", "OR", "NOT"):
                continue
            # A hand-written lexer gives several tokens for one bracket or minus, by what stands around it.
            variant = signs[0] in "([{" or name.startswith("U") or name == "ASGNOP"
            kept = [s for s in signs[1:] if s not in written and s not in usual]
            if (variant or signs[0] not in written) and not (kept and signs[0] in only):
                kept.insert(0, signs[0])
            self.spelled += [Guess(terminal, "operator", sign, Rank.SIGN) for sign in kept]
            if name.startswith("ASSIGN"):
                self.classes.append(Guess(terminal, "operator", r"<-(?=\s)", Rank.SIGN))

    def _names_a_type(self, terminal: int) -> bool:
        """As INT does in `type: INT` and `INT ID ';'`."""
        names = {t for t, sure in self._members.get("identifier", ()) if sure}
        return all(
            _TYPE_RULE.search(self.grammar.names[rule.lhs]) if len(rule.rhs) == 1 else names & {*rule.rhs[at + 1 :][:1]}
            for rule, at in self.grammar.uses[terminal]
        )

    def _is_called(self, terminal: int) -> bool:
        """As FUN is in `FUN '(' exp ')'`, and the keyword FUNCTION is not."""
        openers = {guess.kind for guess in self.spelled if guess.pattern == "("}
        return any(len(r.rhs) in (3, 4) and not at and r.rhs[1] in openers for r, at in self.grammar.uses[terminal])

    def _holders(self) -> dict[str, list[int]]:
        """The terminals of each class. A doubtful name counts only if no sure one does its job."""
        holders = {}
        for what, members in self._members.items():
            sure = [terminal for terminal, is_sure in members if is_sure]
            doubtful = [t for t, _ in members if what == "identifier" or not self._names_a_type(t)]
            if what == "identifier" and len(doubtful) > 1:  # NAME in `VAR NAME`
                doubtful = [t for t in doubtful if not self.grammar.names[t].endswith("VAR")]
            if what == "function name":
                sure = doubtful = [t for t in sure if self._is_called(t)]
            if found := sure or doubtful:
                holders[what] = found
        if "number" in holders and "integer" in holders and not any(sure for _, sure in self._members["number"]):
            numbers = holders.pop("number")
            if literals := [t for t in numbers if "LITERAL" in self.grammar.symbols[t].spelling.upper()]:
                holders["string"] = literals + holders.get("string", [])
            constants = [t for t in numbers if "CONSTANT" in self.grammar.symbols[t].spelling]
            self.classes += [Guess(t, "constant", r"[A-Z]\w*", Rank.SIGN) for t in constants]
        return holders

    def _add_classes(self) -> None:
        holders = self._holders()
        patterns = dict(_PATTERNS)
        signs = {guess.pattern for guess in self.spelled}
        whole = holders.get("integer") or holders.get("number", [])
        if self.sql:
            patterns |= {"string": r"'(?:[^']|'')*'", "identifier": _NAME + r'|"[^"\n]+"|`[^`\n]+`'}
            patterns["operator"] = _SQL_OPERATOR
            self.classes += [Guess(t, "string", _DOUBLE_QUOTED, Rank.FALLBACK) for t in holders.get("string", ())]
        else:
            patterns["string"] = f"{_DOUBLE_QUOTED}|{_SINGLE_QUOTED}"
            patterns["operator"] = r"[-+*/%^]|[<>=!]=|[<>]"
            if "character" not in holders and "char" in self.words:  # as in C
                self.classes += [Guess(t, "character", _CHARACTER, Rank.SIGN) for t in whole]
        if not whole:
            patterns["float"] = patterns["number"]
        if "$" in signs and len(holders.get("identifier", ())) > 1:
            variables = [t for t in holders["identifier"] if "VARIABLE" in self.grammar.symbols[t].spelling]
            holders["identifier"] = [t for t in holders["identifier"] if t not in variables]
            self.classes += [Guess(t, "variable", r"\$" + _NAME, Rank.CLASS) for t in variables]
        wary = _WARY | ({"regex": r"(?<=/)(?:[^/\\\n]|\\.)+"} if self._between_slashes(holders) else {})
        self.end = holders.get("end", [None])[0]
        self._comments = holders.get("comment", [])
        for what, terminals in holders.items():
            late = what in ("type name", "function name", "operator") or (what == "number" and "integer" in holders)
            early = what in ("boolean", "character", "hexadecimal") or (what == "float" and bool(whole))
            rank = Rank.FALLBACK if late else Rank.SIGN if early else Rank.CLASS
            if pattern := wary.get(what) or patterns.get(what):
                self.classes += [Guess(terminal, what, pattern, rank, what in wary) for terminal in terminals]

    def _between_slashes(self, holders: dict[str, list[int]]) -> bool:
        uses = (use for terminal in holders.get("regex", ()) for use in self.grammar.uses[terminal])
        return any(self.grammar.names[rule.rhs[-1]] == "'/'" for rule, _ in uses)

    def _add_comments(self) -> None:
        signs = {guess.pattern for guess in self.spelled}
        shapes = {"/*": r"/\*[\s\S]*?\*/", "//": "//.*", "#": r"#(?!\[).*"}
        if any(guess.what == "#name" for guess in self.classes) or self.sql:
            del shapes["#"]
        shapes["--"] = "--.*" if self.sql or {"then", "end"} <= self.words else r"(?m:^)--\s.*"
        if "then" in self.words or "begin" in self.words:
            shapes |= {"(*": r"\(\*\s[\s\S]*?\*\)", "{": r"\{[^}]*\}" if "begin" in self.words else ""}
        for opener, pattern in shapes.items():
            if pattern and opener not in signs:
                self.classes += [Guess(t, "comment", pattern, Rank.CLASS) for t in (*self._comments, IGNORED)]
        if "/*" not in signs:
            self.classes.append(Guess(UNKNOWN, "open comment", r"/\*(?![\s\S]*?\*/)[\s\S]*", Rank.CLASS))
        if "?>" in signs:
            self.classes.append(Guess(IGNORED, "opening tag", r"<\?php\b", Rank.CLASS))
