"""Cuts BNF or EBNF text into lexemes, without deciding what its punctuation means."""

import re
import unicodedata
from collections.abc import Container

from grammar_tui.notation.bnf.lexeme import Kind, Lexeme
from grammar_tui.notation.bnf.scan.charclass import class_regex, code_point, match_class
from grammar_tui.notation.bnf.scan.comments import Comments, line_end
from grammar_tui.notation.bnf.scan.names import ARROW, LETTER, PRIMES, left_sides, normal_name, odd_names, phrases
from grammar_tui.notation.bnf.scan.quotes import CLOSING_QUOTES, quoted
from grammar_tui.notation.escapes import unescape
from grammar_tui.notation.limits import MAX_WORD_LENGTH, count_words

MOST_PRIMES = 100

_BLANK = re.compile(r"[\s\u200b-\u200f\u2060\ufeff\xad\x1a\x7f]+")
_WORD = re.compile(rf"{LETTER}+")
_COMPOUND = re.compile(rf"{LETTER}+(?:[-.]{LETTER}+){{1,30}}")
_MARK = re.compile(rf"::=(?==\|)|{ARROW}|\.\.+|…+|\. \. \.(?= *\|)|.")
_ANGLE = re.compile(r"[<⟨〈‹]( *\w[^<>⟨⟩〈〉‹›|\n]{0,200})[>⟩〉›]")
_ANGLED_PROSE = re.compile(r"[a-z]+ [A-Za-z]+ .*\S|(?:[^\W\d_]+[-_]){2,}[^\w\s]{1,3}")
_ODD_ANGLE = re.compile(r"<([^\w\s<>|][^\s<>|]{1,80})>")
_TAG = re.compile(r"</?(\w+)>")
_SQUARE = re.compile(r"\[ ?([^\W\d][^\]\[\s]{0,80})\]")  # for <name>
_ROUND = re.compile(r"\((\S{1,40})\)(?!\S)")  # for a terminal, beside those
_TYPED = re.compile(r"[A-Z]{2,40}:\w+")  # a token and its text
_ANGLED_SIGN = re.compile(r"<([^\w\s]{1,2})>(?![^\s|)\]}])")  # where angle brackets mark the terminals
_ANCHORED = re.compile(r"\^([\[(]\S{2,500})\$(?!\S)")  # a regex
_DOTTED = re.compile(r"\.[A-Za-z]+\.(?!\S)")  # as Fortran's .AND.
_ESCAPED = re.compile(r"\\\\?([.*+?()\[\]{}])(?=[ \t]*(?:\n|\||\Z))|\\([.*+?])(?!\S)")  # to say that it is no operator
_ESCAPED_SIGN = re.compile(r"\\([-+*/=;:,.<>(){}\[\]|?!&])")
_SUBSCRIPT = re.compile(r"\{\w{1,9}\}")  # as in X_{10}
_DIRECTIVE = re.compile(r"%[a-z][-a-z]+")
_CODE = re.compile(r"#x([0-9a-fA-F]+)\b")
_REGEX = re.compile(r"/((?![\s*/])(?>(?:\\.|\[(?>(?:\\.|[^\]\n\\])*)\]|[^/\n\\])+))/([imsx]*)(?!\w)")
_DECLARED_REGEX = re.compile(_REGEX.pattern.replace(r"(?![\s*/])", "(?![*/])"))
_PROSE = re.compile(r"\? ?([^?\n]{0,200}\w[^?\n]{0,200})\?")
_LONG_PROSE = re.compile(r"\?([^?]{1,2000})\?(?=\s*[;.,|)\]}])")
_SHIELDED = re.compile(r"""'[^'\n]*'|"[^"\n]*"|(?<!\\)\[[^\]\n]{0,200}\]|/\S{1,200}/""")
_LONE_BACKSLASH = re.compile(r"""(?<![^\s(|,\[{=])(['"])\\\1(?=[\s)|,;\]}]|$)(?! ?\1(?:[\s)|,;]|$))""")
_SAME_MARK = str.maketrans("∣│｜ǀ¦∗−–", "|||||*--")


class Scanner:
    """Left sides are sought first, since they tell a prime from a quote and a hyphen from a minus.

    `no_quotes` are quote signs that stand for themselves, as do all signs at the places `bare`.
    """

    def __init__(
        self, text: str, comments: list[str] | None = None, no_quotes: str = "", bare: Container[int] = ()
    ) -> None:
        self.text, self.no_quotes, self.bare = text, no_quotes, bare
        self.angled, self.names = left_sides(text)
        self.tags = set(re.findall(r"</(\w+)>", text)) - self.angled  # of a grammar for HTML or XML
        self.squared = set(re.findall(rf"(?m)^[ \t]*{_SQUARE.pattern}[ \t]*(?:->|→|::=)", text))
        rounded = len(_ROUND.findall(text)) if self.squared else 0
        self.round_quotes = rounded > len(re.findall(r"(?<!\S)[A-Za-z'\"]\w*", text)) if rounded else False
        self.angled_signs = len(set(_ANGLED_SIGN.findall(text))) > (4 if self.angled else 2)
        self.angled_tokens = len(set(re.findall(r"<[A-Z_]{2,40}>", text))) > 4
        self.odd_names = odd_names(text, self.names)
        self.escaped_signs = "\\" in text and len(set(_ESCAPED_SIGN.findall(_SHIELDED.sub("", text)))) > 2
        self.phrases = phrases(text, self.names)
        self.hyphenated = any("-" in name for name in self.names)
        # W3C and ISO grammars have no escapes, which shows when they quote a backslash.
        self.escapes = not _LONE_BACKSLASH.search(text)
        self.quotes = bool(re.search(r"""(?<!\w)(?:'[^\s']+'|"[^\s"]+"|`[^\s`]+`)""", text))
        self.iso = bool(re.search(r"(?m)^[\w -]{1,200}=", text)) and "::=" not in text and ";" in text
        self.lexemes: list[Lexeme] = []
        self.comments = Comments(text, comments, self.names, bool(self.angled), self.quotes, self.iso, self.lexemes)
        self.line = 1
        self.first_on_line = ""

    def scan(self) -> list[Lexeme]:
        text, position = self.text, 0
        while True:
            blank = _BLANK.match(text, position)
            if blank:
                self.line += blank[0].count("\n")
                position = blank.end()
            if position >= len(text):
                return self.lexemes
            first = not self.lexemes or self.lexemes[-1].line != self.line
            try:
                kind, value, end = self._next(position, bool(blank) or first, first)
            except ValueError as fault:
                kind, value, end = Kind.FAULT, str(fault), line_end(text, position)
            if first:
                self.first_on_line = value if kind is Kind.DIRECTIVE else ""
                self.comments.in_directive = kind is Kind.DIRECTIVE
            self.lexemes.append(Lexeme(kind, value, position, end, self.line, bool(blank) or first))
            if kind is Kind.COMMENT or kind is Kind.PROSE:
                self.line += text.count("\n", position, end)
            if not len(self.lexemes) & 1023:
                count_words(len(self.lexemes))
            position = end

    def _next(self, start: int, spaced: bool, first: bool) -> tuple[Kind, str, int]:
        text = self.text
        character = text[start]
        if self.comments.marks and (end := self.comments.stated_end(start, first)):
            return Kind.COMMENT, text[start:end], end
        if start in self.bare:
            return Kind.MARK, character, start + 1
        if self.odd_names and (match := self.odd_names.match(text, start)):
            return Kind.WORD, match[0], match.end()
        if _WORD.match(character):
            return self._word(start)
        if character == "#" and (match := _CODE.match(text, start)):
            return Kind.PATTERN, re.escape(code_point(match[1])), match.end()
        if self.comments.marks is None and (end := self.comments.guessed_end(start, spaced, first)):
            return Kind.COMMENT, text[start:end], end
        if character in self.no_quotes:
            return Kind.MARK, character, start + 1
        if character == "." and spaced and (match := _DOTTED.match(text, start)) and match[0][1:-1] not in self.names:
            return Kind.TERMINAL, match[0], match.end()
        if character in CLOSING_QUOTES or character == "`":
            return quoted(text, start, self.escapes)
        if character == "[" and (match := _SQUARE.match(text, start)) and match[1] in self.squared:
            return Kind.ANGLE, match[1], match.end()
        if character == "(" and self.round_quotes and (match := _ROUND.match(text, start)):
            return Kind.QUOTED, match[1], match.end()
        if character == "<" and self.angled_signs and (match := _ANGLED_SIGN.match(text, start)):
            return Kind.QUOTED, match[1], match.end()
        if character == "^" and spaced and (match := _ANCHORED.match(text, start)):
            return Kind.PATTERN, match[1], match.end()
        if character == "<" and (match := _TAG.match(text, start)) and match[1] in self.tags:
            return Kind.TERMINAL, match[0], match.end()
        if character == "<" and (match := _ODD_ANGLE.match(text, start)) and match[1] in self.angled:
            return Kind.ANGLE, match[1], match.end()
        if character in "<⟨〈‹" and (match := _ANGLE.match(text, start)) and self._is_name(match, spaced):
            return Kind.ANGLE, normal_name(match[1]), match.end()
        if character == "[" and (match := match_class(text, start, self.escapes, self.quotes, self.names)):
            return Kind.PATTERN, class_regex(match[1], self.escapes or " " in match[1]), match.end()
        if character == "/" and spaced and (match := self._regex(start)):
            return Kind.PATTERN, f"(?{match[2]}:{match[1]})" if match[2] else match[1], match.end()
        if character == "?" and (match := self._prose(start)):
            return Kind.PROSE, " ".join(match[1].split()), match.end()
        if character == "%" and spaced and (match := _DIRECTIVE.match(text, start)):
            if match[0] == "%empty":
                return Kind.EMPTY, match[0], match.end()
            if first or match[0] == "%prec":
                return Kind.DIRECTIVE, match[0], match.end()
        if character == "\\" and (spaced or self.quotes) and re.fullmatch(r"\\[ntr]\W?", text[start : start + 3]):
            return Kind.QUOTED, unescape(text[start : start + 2]), start + 2
        if character == "\\" and (
            match := re.compile(r"\\(?:(?:var)?epsilon|lambda|eps|empty|nothing|L|e)\b").match(text, start)
        ):
            return Kind.EMPTY, "ε", match.end()
        if character == "\\" and self.escaped_signs and (match := _ESCAPED_SIGN.match(text, start)):
            return Kind.QUOTED, match[1], match.end()
        if character == "\\" and (match := _ESCAPED.match(text, start)):
            return Kind.QUOTED, match[1] or match[2], match.end()
        if unicodedata.category(character) == "Cc" and character != "\x0f":  # which is TeX's ε, pasted from a PDF
            raise ValueError(f"a control character (U+{ord(character):04X}) can only stand inside quotes")
        match = _MARK.match(text, start)
        assert match
        sign = match[0].replace(" ", "")[: {".": 3, "…": 1}.get(character)]  # more dots mean no more
        return Kind.MARK, sign if len(sign) > 1 else sign.translate(_SAME_MARK), match.end()

    def _word(self, start: int) -> tuple[Kind, str, int]:
        text = self.text
        if self.phrases and (match := self.phrases.match(text, start)):
            return Kind.WORD, normal_name(match[0]), match.end()
        if (match := _TYPED.match(text, start)) and self.lexemes and self.lexemes[-1].line == self.line:
            kind, value = match[0].split(":")
            if kind != value and self.names.isdisjoint((kind, value)):
                return Kind.WORD, match[0], match.end()
        match = _COMPOUND.match(text, start)
        if not (match and self._is_compound(normal_name(match[0]))):
            match = _WORD.match(text, start)
        assert match
        end = match.end()
        if text[end - 1] == "_" and (subscript := _SUBSCRIPT.match(text, end)):
            end = subscript.end()
        if end - start > MAX_WORD_LENGTH:
            raise ValueError(f"this word passes the limit of {MAX_WORD_LENGTH:,} characters")
        if text[end : end + 1] in ("-", "+", "*", "?", "!", "$") and text[end + 1 : end + 2] != ">":
            end += text[start : end + 1] in self.names  # a sign that serves as a prime
        while end < min(len(text), match.end() + MOST_PRIMES) and text[end] in PRIMES and self._is_prime(start, end):
            end += 1
        return Kind.WORD, normal_name(text[start:end]), end

    def _is_compound(self, word: str) -> bool:
        if word in self.names or word.replace("-", "_") in self.names or re.fullmatch(r"[0-9]+\.[0-9]+", word):
            return True
        dotted = word.split(".")  # as in System.out.println
        if len(set(dotted)) == len(dotted) > 1 + word.islower() and all(
            len(p) > 2 and p.replace("_", "").isalpha() and p not in self.names for p in dotted
        ):
            return True
        parts = word.split("-")
        if "." in word or all(len(part) == 1 for part in parts) or parts[0].isdigit():
            return False
        short = any(part in self.names for part in parts) or len(set(parts)) == 1
        return self.hyphenated or not (short or all(len(name) < 3 for name in self.names))

    def _is_prime(self, start: int, position: int) -> bool:
        primed = normal_name(self.text[start : position + 1])
        if any(primed[-size:] in self.names for size in (len(primed), 2, 3, 4)):
            return True
        return not re.compile(r"'[^\s']+'").match(self.text, position)

    def _is_name(self, match: re.Match[str], spaced: bool) -> bool:
        inside = match[1]
        name = normal_name(inside)
        if name in self.angled or match[0][0] != "<" or (self.quotes and inside in self.names):
            return True
        if re.fullmatch(r"[^\W\d]\w+ [^\w\s]{1,2}", inside) and spaced and re.search(r"<\w\w+>", self.text[:10_000]):
            return True  # a token and its text
        if (self.quotes or self.angled) and spaced and _ANGLED_PROSE.fullmatch(inside):
            return True
        if self.angled and re.fullmatch(r" ?\w{3,} ?", inside) and len(inside) == len(name) + 1:
            return True  # a stray blank
        if inside != inside.strip() or not re.fullmatch(rf"(?:{LETTER}|[-'’′/. ])+", inside):
            return False
        if (self.angled_tokens and inside.isupper() and len(name) > 1) or (
            self.quotes and re.fullmatch(r"[a-z]{3,}", name)
        ):
            return True
        return bool(self.angled) or (spaced and len(name) > 1 and not re.search("[a-z][A-Z][a-z]?$", name))

    def _regex(self, start: int) -> re.Match[str] | None:
        if self.first_on_line in ("%token", "%ignore") and self.lexemes[-1].line == self.line:
            return _DECLARED_REGEX.match(self.text, start)
        match = _REGEX.match(self.text, start)
        if match and not re.search(r"\s\|\s", match[1]) and (self.quotes or re.search(r"[\\\[]", match[1])):
            return match
        return None

    def _prose(self, start: int) -> re.Match[str] | None:
        """ISO's `? any text ?`, which stands where a postfix `?` cannot."""
        before = self.lexemes[-1] if self.lexemes else None
        if before and before.mark in (*"=,|([{-", "::=") and (self.iso or self.quotes):
            match = _PROSE.match(self.text, start) or (_LONG_PROSE.match(self.text, start) if self.iso else None)
            return match if match and not match[1].lstrip().startswith("|") else None
        return None
