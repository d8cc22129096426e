"""Finds the rules in a file, which may be an RFC with its prose and pages."""

import re
from dataclasses import dataclass, field

from grammar_tui.model.diagnostics import Skipped
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source, Span
from grammar_tui.notation.abnf.core import CORE
from grammar_tui.notation.abnf.scanner import NAME, scan_line
from grammar_tui.notation.cursor import Word
from grammar_tui.notation.limits import count_words

# A long name may have its = on the next line.
_HEAD = re.compile(rf"(?m)^[^\S\n]*+({NAME})[^\S\n]*+(?:(?:;[^\n]*+)?\n[ \t]++(?!=/))?=(?!=)")
_FOOTER = re.compile(r"\[Page [0-9ivx]++\]\s*+$")
_HEADER = re.compile(r"\f?(?:RFC ?\d++|Internet[- ]Draft|INTERNET[- ]DRAFT) .*\b\d{4}\s*+$")
_SENTENCE = re.compile(
    r"\s*+(?:(?:Appendix )?(?:\d++|[A-Z](?=\.))(?:\.\d++)*\.? ++[A-Z][A-Za-z]|```|~~~|#++ |<CODE "
    r"""|[^\s=/|]++ ++(?:[\w(\["][^\s=]*+ ++){2}|[A-Z][A-Za-z ]*+[:.]\s*+$)"""
)
PAGE, PROSE, COMMENT = "page break", "prose", "comment"


@dataclass
class RawRule:
    words: list[Word]  # from its name on, without comments
    indent: int
    depth: int = 0  # of open brackets

    @property
    def key(self) -> str:
        return self.words[0].text.lower()

    @property
    def span(self) -> Span:
        return Span(self.words[0].span.start, self.words[-1].span.end)

    @property
    def is_open(self) -> bool:
        return self.depth > 0 or self.words[-1].kind in ("/", "=", "=/") or len(self.words) == 1


@dataclass
class Layout:
    rules: list[RawRule] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    strays: list[Span] = field(default_factory=list)  # lines that are part of no rule, and no sentence either
    paged: bool = False
    has_prose: bool = False

    @property
    def is_document(self) -> bool:
        return self.paged or self.has_prose


def find_rules(source: Source) -> Layout:
    return _Finder(source).layout


class _Finder:
    def __init__(self, source: Source) -> None:
        self.text, self.layout = source.text, Layout()
        self.heads = {match.start(): match[1].lower() for match in _HEAD.finditer(self.text)}
        self.known = {*self.heads.values(), *CORE}
        self.rule: RawRule | None = None
        self.gap = ""  # what has come since the rule's last line: nothing, "blank" or PAGE
        self.count = self.done = 0
        lines = list(zip(source.line_starts, source.lines, strict=True))
        furniture = {start for start, line in lines if start not in self.heads and _is_furniture(line)}
        self.layout.paged = bool(furniture)
        for number, (start, line) in enumerate(lines):
            if not number & 1023:
                report("lines read", number)
            span = Span(start + len(line) - len(line.lstrip()), start + len(line.rstrip()))
            if start in furniture or (line.isspace() and "\f" in line):
                self._skip(span if line.strip() else Span(start, start + len(line)), PAGE)
                self.gap = PAGE
            elif not line.strip():
                self.gap = self.gap or "blank"
            elif start >= self.done:
                self._line(start, line, span)

    def _line(self, start: int, line: str, span: Span) -> None:
        indent = len(line[: span.start - start].lstrip("\f").expandtabs())
        words = scan_line(self.text, start)
        code = [word for word in words if word.kind != "comment"]
        if start in self.heads and not (self._in_paragraph() and self._is_prose(code[2:])):
            self.rule = RawRule([], indent)
            self.layout.rules.append(self.rule)
        elif code and not self._continues(code, indent, line):
            if _SENTENCE.match(line):
                self.layout.has_prose = True
            elif not self._in_paragraph():
                self.layout.strays.append(span)
            self._skip(span, PROSE)
            self.rule, self.gap = None, ""
            return
        if code and self.rule:
            self.rule.words += code
            self.rule.depth += sum((word.kind in ("(", "[")) - (word.kind in (")", "]")) for word in code)
            self.gap, self.done, self.count = "", code[-1].span.end, self.count + len(code)
            count_words(self.count)
        if words[-1].kind == "comment":
            self._skip(words[-1].span, COMMENT)

    def _in_paragraph(self) -> bool:
        return self.layout.has_prose and not self.rule and not self.gap

    def _is_prose(self, words: list[Word]) -> bool:
        names = [word.text.lower() in self.known for word in words if word.kind == "name"]
        return any(word.kind == "bad" for word in words) or names.count(False) > len(words) / 2

    def _continues(self, words: list[Word], indent: int, line: str) -> bool:
        rule = self.rule
        if rule is None:
            return False
        deeper, wordy = indent > rule.indent, bool(_SENTENCE.match(line)) and self._is_prose(words)
        if rule.is_open or words[0].kind in ("/", "=/"):
            return not wordy or (deeper and not self.gap)
        if not deeper or not self.gap:
            return deeper
        if not self.layout.is_document:
            return not wordy
        return self.gap == PAGE and not self._is_prose(words)

    def _skip(self, span: Span, reason: str) -> None:
        skipped = self.layout.skipped
        if (
            skipped
            and skipped[-1].reason == reason != COMMENT
            and self.text[skipped[-1].span.end : span.start].isspace()
        ):
            span = Span(skipped.pop().span.start, span.end)
        skipped.append(Skipped(span, reason))


def _is_furniture(line: str) -> bool:
    return not line.lstrip().startswith(";") and bool(_FOOTER.search(line[-40:]) or _HEADER.match(line[:200]))
