"""Where comments end, and which `#` and `//` begin none."""

import re
from dataclasses import dataclass
from functools import cached_property

from grammar_tui.notation.bnf.lexeme import ARROWS, Kind, Lexeme

_CONSTRAINT = re.compile(r"\[ *(?:wfc|vc|nsc) *:[^\]]{0,200}\]", re.IGNORECASE)
_RULE_END = re.compile(r"(?m)[ \t]*[;.]?(?:[ \t]*$|[ \t]{2,}(?:/[*/]|\(\*|--|[#%;] ))")
_LONE_SIGN = re.compile(rf"(?m)(?:--|%|#)(?:[ \t]*\||{_RULE_END.pattern[4:]})")
_CLOSING_RULE = re.compile(r"(?:->|→|::=)[ \t]*\*/")
BLOCKS = {"/*": "*/", "(*": "*)", "{": "}", "{-": "-}", "<!--": "-->"}


def line_end(text: str, start: int) -> int:
    end = text.find("\n", start)
    return len(text) if end < 0 else end


@dataclass
class Comments:
    text: str
    marks: list[str] | None  # those that begin one, with ^ before one that must be first on a line; None guesses
    names: frozenset[str]
    angled: bool
    quotes: bool
    iso: bool
    lexemes: list[Lexeme]  # so far
    in_directive: bool = False

    @cached_property
    def stacked(self) -> set[str]:
        """The left sides that have a line of their own."""
        return set(re.findall(r"(?m)^[ \t]*([-\w]+):[ \t]*$", self.text))

    @cached_property
    def _openers(self) -> set[str]:
        """The signs that stand apart before several remarks."""
        return {sign for sign in ";%" if len(re.findall(rf"(?m)(?:^|  ){sign}+ \w", self.text)) > 1}

    def stated_end(self, start: int, first: bool) -> int | None:
        for mark in self.marks or ():
            sign = mark.removeprefix("^") or mark
            if self.text.startswith(sign, start) and (first or sign == mark):
                if sign not in BLOCKS:
                    return line_end(self.text, start)
                if (end := self.text.find(BLOCKS[sign], start + len(sign))) < 0:
                    raise ValueError(f"this comment is never closed with {BLOCKS[sign]}")
                return end + len(BLOCKS[sign])
        return None

    def guessed_end(self, start: int, spaced: bool, first: bool) -> int | None:
        text = self.text
        if text[start] not in "/({[<-%#;@":  # with which every comment mark begins
            return None
        if text.startswith("/*", start):
            if not self.quotes and re.compile(r"/\* ?<[^<>\n]{1,80}>[*+]? ?\*/").match(text, start) and not first:
                return None  # the rule for a comment
            end = text.find("*/", start + 2)
            if (
                _CLOSING_RULE.search(text, max(end - 20, start), end + 2)
                and not text[start + 2 : line_end(text, start)].strip()
            ):
                return None  # each mark has a rule of its own
            if end < 0 and spaced:
                raise ValueError("this comment is never closed with */")
            return end + 2 if end >= 0 else None
        if text.startswith("(*", start) and not text.startswith("(*)", start):
            return self._nested_end(start, first)
        if match := re.compile(r"\{- [^\n{}]{1,200} -\}").match(text, start):
            return match.end()
        if text[start] == "[" and (match := _CONSTRAINT.match(text, start)):
            return match.end()
        if first and text.startswith("-- ", start) and text[start + 3 : line_end(text, start)].strip() in self.stacked:
            return None  # a decrement
        if first and self.lexemes and self.lexemes[-1].mark == "|" and _LONE_SIGN.match(text, start):
            return None
        if not first and text[start - 2 : start].isspace() and re.compile(r"<--+ [a-zA-Z]{2}").match(text, start):
            return line_end(text, start)
        if first and re.compile(r"--(?!>)|%%? |;;|@terminals\b|@pass\b").match(text, start):
            return line_end(self.text, start)
        if start > 1 and text[start - 2 : start].isspace() and re.compile(r"-- [a-z]{3}", re.I).match(text, start):
            return line_end(self.text, start)
        if text.startswith("-----", start) and not re.compile("-+>").match(text, start):  # a leader to a note
            return line_end(text, start) if not first else None
        if text[start] in ";%" and self._is_remark(start, first):
            return line_end(text, start)
        sign = "#" if text[start] == "#" else "//" if text.startswith("//", start) else ""
        if sign and (first or not self._is_operator(start, sign, spaced)):
            return line_end(self.text, start)
        return None

    def _is_remark(self, start: int, first: bool) -> bool:
        """Whether `;` or `%` begins a comment: it stands apart, and prose follows it."""
        rest = self.text[start + 1 : start + 400].partition("\n")[0]
        apart = first or self.text[max(start - 2, 0) : start] in ("  ", " \t", "\t\t")
        apart |= self.quotes and self.angled and self.text[start - 1] == " " and self.text[start] in self._openers
        if first and re.match(r" ?(?:FIRST|FOLLOW)\b", rest):
            return True
        symbols = re.search(r"->|→|=" if first else r"[|<→]|::?=|->", rest)
        if symbols or not (apart and re.match(r" \(?[^\W\d]{2}", rest)):
            return False
        if self.angled and (first or self.quotes):
            return True
        words, sign = re.findall(r"\w[-\w]*'*", rest), self.text[start]
        titled = words[0].istitle() and words[0] not in self.names
        if words[0].isupper() or not (titled or self.names.isdisjoint(words)):
            return False
        opened = any(x.kind is Kind.COMMENT and x.text[0] == sign for x in self.lexemes[:3])  # so it is the file's mark
        return len(words) >= (1 if opened else 2 if first or sign == "%" else 3)

    def _nested_end(self, start: int, first: bool) -> int | None:
        # In `F -> (* F)` or `(*|/)` the star is a terminal, unless the line closes a comment.
        if not (first or self.iso or "*)" in self.text[start + 2 : line_end(self.text, start)]):
            return None
        if re.compile(r"\(\* ?\|").match(self.text, start):
            return None
        depth = 0
        for match in re.compile(r"\(\*(?!\))|\*\)").finditer(self.text, start):
            depth += 1 if match[0] == "(*" else -1
            if not depth:
                return match.end()
        end = self.text.find("*)", start + 2)
        if end < 0:
            raise ValueError("this comment is never closed with *)")
        return end + 2

    def _is_operator(self, start: int, sign: str, spaced: bool) -> bool:
        """Whether `#` or `//` inside a line is a terminal: no prose follows it."""
        if self.in_directive:
            return False
        rest = self.text[start + len(sign) : start + 400].partition("\n")[0]
        alone = self.lexemes[-1].mark in ("|", *ARROWS) and _RULE_END.match(rest)
        if sign == "#" and not rest.strip() and self.text.count("#") == 1 and len(self.lexemes) < 8:
            return True  # the end marker of the first rule
        if alone or re.match(r" *[|)]|(?:include|define)\b", rest):
            return True
        if (
            sign == "#"
            and self.lexemes[-1].mark == "|"
            and re.match(r"(?:if|ifn?def|undef|else|elif|endif|pragma)\b", rest)
        ):
            return True
        words = [angled or bare for angled, bare in re.findall(r"<([^<>]+)>|(\w+'*)", rest.split("|")[0])]
        strange = [word for word in words if word not in self.names]
        if self.lexemes[-1].mark in ("|", *ARROWS) and re.fullmatch(r" ?<[^<>]+>[*+]? ?(?:<[^<>]+>|\W{1,2})? *", rest):
            return True  # the rule for a comment
        if self.quotes or any(word[-1] > "\u2e80" for word in strange):
            return False
        if not spaced:
            return sign == "#" or not (rest.startswith(" ") or len(strange) > 2)
        if self.text[start - 2].isspace() or self.text[start - 1] == "\t":
            return self.lexemes[-1].mark in ("|", *ARROWS) and len(words) > 1 and not strange
        if not words:
            return not rest.strip() or rest.lstrip().startswith("|")
        known = [word in self.names or word[1:] in self.names or (word[:1] in self.names and len(word) < 3)
                 for word in words]  # fmt: skip
        short = all(len(word) == 1 and word.isalpha() for word in words)
        return not re.search("->|→", rest) and (all(known) or short)
