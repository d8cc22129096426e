"""Finds what a lexer's action may do, by reading it: each way through its ifs, and what that returns."""

import re
from itertools import islice, pairwise
from typing import NamedTuple

from grammar_tui.model.words import shorten, visible
from grammar_tui.notation.cursor import Word
from grammar_tui.notation.jison.javascript import ends_value, unescaped, words_of

MOST_WAYS = 200
MOST_WORDS = 5_000
MOST_DEPTH = 100
# Statements are matched with their words joined, and with S for each string.
_LEXER = r"(?:this|yy_|(?:yy\.)?lexer)\."
_TEXT = rf"(?:{_LEXER})?(?:yytext|match)"
_FORM = re.compile(rf"{_TEXT}(?:\.(toUpperCase|toLowerCase|trim)\(\)|(\[0\]|\.charAt\(0\)))?")
_CALL = re.compile(rf"{_LEXER}(begin|pushState|popState|more|less|unput)\((.*)\)")
_MOVES = re.compile(rf"{_LEXER}(?:begin|pushState|popState|more|less|unput|input|reject|_input|setInput|lex|next)\b")
_STATE = rf"YY_?START|YYSTATE|{_LEXER}topState\(\)"
_TEST = re.compile(rf"(?:(?P<state>{_STATE})|(?P<text>{_FORM.pattern}))(?P<sign>[=!])==?S")
_ASSIGNS = re.compile(rf"{_TEXT}\+?=(?!=)(.*)")
_OPENERS, _CLOSERS = ("(", "[", "{"), (")", "]", "}")


class Test(NamedTuple):
    subject: str  # "state", or a form of the text
    value: str
    equal: bool


class Way(NamedTuple):
    tests: tuple[Test, ...] = ()
    calls: tuple[tuple[str, str], ...] = ()  # a method of the lexer, and its argument
    token: str | None = None  # as it stands between its quotes
    form: str | None = None  # of the text, where that is returned instead
    fails: bool = False  # it throws, or returns what cannot be told
    over: bool = False
    text: str | None = "text"  # the form that yytext has by now, if that is known
    doubt: str = ""


def in_form(text: str, form: str) -> str:
    forms = {"toUpperCase": text.upper(), "toLowerCase": text.lower(), "trim": text.strip(), "first": text[:1]}
    return forms.get(form, text)


class _TooInvolved(Exception):
    pass


def ways_of(code: str) -> list[Way]:
    try:
        action = _Action(code)
        ways = [Way()]
        while action.at < len(action.words):
            ways = action.statement(ways, 0)
    except _TooInvolved:
        return [Way(fails=True, doubt="it is too long or has too many branches")]
    if len({way.tests for way in ways}) < len({way[:5] for way in ways}):
        doubt = f"it depends on {action.unknown}, so what the parser can use is taken"
        return [way._replace(doubt=way.doubt or doubt) for way in ways]
    return ways


def _shape(words: list[Word]) -> str:
    return "".join("S" if word.kind == "STRING" else word.text for word in words)


def _string(words: list[Word]) -> str:
    return next((word.text[1:-1] for word in words if word.kind == "STRING"), "")


def _outside(words: list[Word], *kinds: str) -> list[int]:
    """Where these stand outside all brackets."""
    depth, found = 0, []
    for at, word in enumerate(words):
        depth -= word.kind in _CLOSERS
        found += [at] * (not depth and word.kind in kinds)
        depth += word.kind in _OPENERS
    return found


def _form(shape: str, way: Way) -> str | None:
    match = _FORM.fullmatch(shape)
    own = match and ("first" if match[2] else match[1] or "text")
    return way.text if own == "text" else own if way.text == "text" else None


class _Action:
    def __init__(self, code: str) -> None:
        self.code, self.at, self.unknown = code, 0, "a condition"
        self.words = list(islice(words_of(code), MOST_WORDS + 1))
        if len(self.words) > MOST_WORDS:
            raise _TooInvolved

    def _take(self, text: str) -> bool:
        found = self.at < len(self.words) and self.words[self.at].text == text
        self.at += found
        return found

    def _quoted(self, words: list[Word]) -> str:
        text = self.code[words[0].span.start : words[-1].span.end] if words else ""
        return f"‘{visible(shorten(' '.join(text.split()), 40))}’"

    def statement(self, ways: list[Way], depth: int) -> list[Way]:
        if depth > MOST_DEPTH or len(ways) > MOST_WAYS:
            raise _TooInvolved
        done, ways = [way for way in ways if way.over], [way for way in ways if not way.over]
        if self._take("{"):
            while self.at < len(self.words) and not self._take("}"):
                ways = self.statement(ways, depth + 1)
        elif self._take("if"):
            yes, no = self._branches(self._run(bracket=True)[1:-1], ways)
            ways = self.statement(yes, depth + 1) + (self.statement(no, depth + 1) if self._take("else") else no)
        elif self._take("return"):
            ways = self._returning(self._run(), ways, depth)
        elif self.at < len(self.words):
            start = self.at
            ways = self._doing(self._run(), ways)
            self.at += self.at == start
        return list(dict.fromkeys(done + ways))

    def _run(self, bracket: bool = False) -> list[Word]:
        """The words up to the end of a statement, or of the bracket here."""
        words, start, depth = self.words, self.at, 0
        while self.at < len(words):
            word, last = words[self.at], words[self.at - 1]
            if not depth and self.at > start:
                broken = "\n" in self.code[last.span.end : word.span.start] and ends_value(last)
                heads = words[start].text in ("for", "while", "switch") and last.kind == ")"
                if bracket or (word.kind == "NAME" and (broken or last.kind == "}") and not heads):
                    break
            if not depth and word.kind in (";", "}"):
                self.at += word.kind == ";"
                return words[start : self.at - (word.kind == ";")]
            depth = max(0, depth + (word.kind in _OPENERS) - (word.kind in _CLOSERS))
            self.at += 1
        return words[start : self.at]

    def _branches(self, condition: list[Word], ways: list[Way]) -> tuple[list[Way], list[Way]]:
        """The ways on which it holds, and those on which it does not."""
        while condition and _outside(condition, "(", ")") == [0, len(condition) - 1]:
            condition = condition[1:-1]
        ways, yes = self._doing(condition, ways), []
        cuts = [-1, *_outside(condition, "||"), len(condition)]
        for part in (condition[start + 1 : end] for start, end in pairwise(cuts)):
            match, no = _TEST.fullmatch(_shape(part)), []
            for way in ways:
                if match and (
                    subject := "state" if match["state"] and not way.calls else _form(match["text"] or "", way)
                ):
                    test = Test(subject, unescaped(_string(part)), match["sign"] == "=")
                    yes.append(way._replace(tests=(*way.tests, test)))
                    no.append(way._replace(tests=(*way.tests, test._replace(equal=not test.equal))))
                else:
                    self.unknown = self._quoted(condition)
                    return list(dict.fromkeys(yes + ways)), ways
            ways = no
            if len(yes) > MOST_WAYS:
                raise _TooInvolved
        return yes, ways

    def _returning(self, words: list[Word], ways: list[Way], depth: int) -> list[Way]:
        if depth > MOST_DEPTH or len(ways) > MOST_WAYS:
            raise _TooInvolved
        if words and _outside(words, "(", ")") == [0, len(words) - 1]:
            return self._returning(words[1:-1], ways, depth + 1)
        marks = _outside(words, "?", ":")
        if [words[at].kind for at in marks[:2]] == ["?", ":"]:
            yes, no = self._branches(words[: marks[0]], ways)
            chosen = self._returning(words[marks[0] + 1 : marks[1]], yes, depth + 1)
            return chosen + self._returning(words[marks[1] + 1 :], no, depth + 1)
        shape, found = _shape(words), []
        for way in (way._replace(over=True) for way in ways):
            if len(words) == 1 and words[0].kind == "STRING":
                way = way._replace(token=_string(words) or None)
            elif re.fullmatch(rf"1|{_LEXER}EOF", shape):
                way = way._replace(token="$end")
            elif form := _form(shape, way):
                way = way._replace(form=form)
            elif not re.fullmatch(rf"|false|null|undefined|0|{_LEXER}(?:lex|next)\(\)", shape):
                way = way._replace(fails=True, doubt=f"it returns {self._quoted(words)}")
            found.append(way)
        return found

    def _doing(self, words: list[Word], ways: list[Way]) -> list[Way]:
        shape, texts = _shape(words), [word.text for word in words]
        if texts[:1] == ["throw"]:
            return [way._replace(fails=True, over=True) for way in ways]
        if texts == ["break"]:
            return [way._replace(over=True) for way in ways]
        if call := _CALL.fullmatch(shape):
            method, argument = call.groups()
            if method == "unput" and re.fullmatch(_TEXT, argument) and all(way.text == "text" for way in ways):
                method, argument = "less", "0"
            if method in ("popState", "more") or re.fullmatch(r"\d{1,6}" if method == "less" else "S", argument):
                argument = argument if method == "less" else unescaped(_string(words))
                changes = method in ("less", "unput")
                return [
                    w._replace(calls=(*w.calls, (method, argument)), text=None if changes else w.text) for w in ways
                ]
        hands_over = any(text == "this" and texts[at + 1 : at + 2] in ([")"], [","]) for at, text in enumerate(texts))
        returns = "return" in texts and "function" not in texts and "=>" not in texts
        if hands_over or returns or _MOVES.search(shape):
            doubt = f"{self._quoted(words)} is not followed"
            ways = [way._replace(doubt=way.doubt or doubt) for way in ways]
        if assigned := _ASSIGNS.fullmatch(shape):
            return [way._replace(text=None if "+=" in texts else _form(assigned[1], way)) for way in ways]
        return ways
