"""What a line looks like, against the names that the file's sure rules have."""

import re
from collections import Counter

from grammar_tui.notation.bnf.finding.lines import Lines
from grammar_tui.notation.bnf.lexeme import Kind, Lexeme, Line, at
from grammar_tui.notation.bnf.scan.names import shape

_SENTENCE = 5  # unknown words from which even an indented line can be prose

# Without those that are keywords too often, such as `do` and `for`.
SMALL_WORDS = frozenset(
    """a an the of or and to is are that this de del la el los las un una uma um que para por com con em en es ou y da
    le les des du une et est pour der die das und oder ein ist di il che и или в на для""".split()
)


def _shape(name: Lexeme) -> tuple[object, ...]:
    return (Kind.ANGLE,) if name.kind is Kind.ANGLE else shape(name.text)


class Vocabulary:
    def __init__(self, lines: Lines) -> None:
        self.heads: set[str] = set()
        self.rules: Counter[str] = Counter()  # by left side, with each line that goes on with one
        self.shapes: set[tuple[object, ...]] = set()
        self.uses: Counter[str] = Counter()
        self.bare: Counter[str] = Counter()  # the uses without angle brackets
        quoted = 0
        self.quotes_words = False
        head = ""
        last: Line = []  # the line before, if it is part of a rule
        for line in lines.lines:
            size = lines.head_size(line, lines.arrow)
            if sure := lines.is_sure(line):
                self.heads.add(" ".join(x.text for x in line[:size]))
                self.shapes.add(_shape(line[0]))
            open_ended = last and last[-1].mark in ("|", lines.arrow) and line[0].line <= last[-1].line + 2
            last = line if sure or line[0].mark in ("|", lines.arrow) or (open_ended and not size) else []
            head = line[0].text if sure else head
            if last:
                self.rules[head] += 1
                self.uses.update(x.text for x in line[size:] if x.is_name)
                self.bare.update(x.text for x in line[size:] if x.kind is Kind.WORD)
                quoted += sum(x.kind is Kind.QUOTED for x in line)
                self.quotes_words |= any(x.kind is Kind.QUOTED and x.text.isalpha() for x in line)
        self.angled = self.shapes == {(Kind.ANGLE,)}
        self.letters = {head for head in self.heads if len(head) == 1 and head.isupper()}
        self.glued = {letter for word in self.uses if len(word) < 8 for letter in re.findall("[A-Z]", word)}
        self.quotes = quoted * 2 > sum(n for word, n in self.bare.items() if word not in self.heads and word.islower())

    def is_used(self, name: str) -> bool:
        return name in self.uses or (bool(self.letters) and name in self.glued)

    def named_heads(self, line: Line) -> set[str]:
        names = {x.text for x in line if x.is_name}
        compact = (name for name in names if len(name) < 8 and not re.search("[a-z]{3}", name))
        return (names & self.heads) | ({letter for name in compact for letter in name} & self.letters)

    def is_formal(self, line: Line) -> bool:
        """It has a nonterminal, a bar, a quoted terminal or a pattern."""
        return bool(self.named_heads(line)) or any(
            x.mark == "|" or x.kind in (Kind.QUOTED, Kind.PATTERN, Kind.ANGLE) for x in line
        )

    def lacks_rule(self, name: Lexeme) -> bool:
        """It is used, looks like a nonterminal, and is not defined."""
        return name.is_name and self.is_used(name.text) and name.text not in self.heads and _shape(name) in self.shapes

    def could_be_head(self, name: Lexeme) -> bool:
        return name.is_name and (name.text in self.heads or self.lacks_rule(name))

    def strange_words(self, line: Line, own: int) -> int:
        words = [x.text for x in line if x.kind is Kind.WORD]
        words = [word for word in words if self.bare[word] <= own and (self.angled or word not in self.heads)]
        # Chinese has no blanks between words.
        return sum(len(word) // 2 if word[0] > "\u2e80" else len(word) > 2 for word in words)

    def is_prose(self, line: Line, own: int = 0) -> bool:
        """`own` is 1 for a line whose own words were counted as uses."""
        strange = self.strange_words(line, own)
        return strange >= 3 and strange * 5 >= 2 * sum(x.is_atom for x in line)

    def is_wording(self, part: Line, least: int) -> bool:
        """It has this many words that the grammar has nowhere else, and a small word of some language."""
        rare = [
            x.text.lower() for x in part if x.kind is Kind.WORD and x.text not in self.heads and not x.text.isupper()
        ]
        small = sum(word in SMALL_WORDS for word in rare)
        return (
            small > 0 and sum(word.isalpha() and (self.bare[word] < 3 or word in SMALL_WORDS) for word in rare) >= least
        )

    def is_sentence(self, line: Line) -> bool:
        """Prose beyond doubt, even where a rule could go on."""
        if any(x.mark == "|" for x in line):
            return False
        capitalised = line[0].kind is Kind.WORD and line[0].text.istitle() and line[0].text not in self.bare
        stopped = capitalised and line[-1].mark == "." and len(line) > 3 and not self.is_formal(line)
        item = line[0].mark in ("-", "*", "•") and at(line, 1).text.istitle() and not self.is_formal(line)
        if (self.quotes and item) or (self.angled and stopped) or [x.text for x in line[:4]] == ["e", ".", "g", "."]:
            return True
        if not self.is_prose(line):
            return False
        bullet = line[0].mark in ("-", "*", "•", "(") or line[0].text.istitle()
        return (self.quotes and bullet) or (self.strange_words(line, 0) >= _SENTENCE and (bullet or self.quotes))
