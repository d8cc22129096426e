"""A Markdown page: the fences that hold rules, or else the rules that stand in its text."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from html import unescape
from itertools import pairwise

from grammar_tui.model.diagnostics import note, warning
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import Attempt
from grammar_tui.notation.bnf.markup.plain import Change
from grammar_tui.notation.bnf.scan.comments import line_end
from grammar_tui.notation.bnf.scan.names import left_sides, shape
from grammar_tui.notation.files.pasting import blanked

FENCE = re.compile(r"(?m)^[ \t>]*(?:```|~~~)([^`\n]*)$")
_ARROW = re.compile(r"->|→|⟶|::=|&rarr;|\\to\b|\\rightarrow")
_RULE = re.compile(r"(?m)^(?>[^\w\n]{0,40}(?:\d+[^\w\n]{1,12})?)\w[^\n:=→]{0,60}?\s{0,40}(?:(->|→|⟶|::=)|[:=])")
_STRAY = re.compile(
    rf"(?m)^(?>[^\w\n]{{0,40}}(?:\d+[^\w\n]{{1,12}})?)\w[^\n:=→]{{0,60}}?\s{{0,40}}(?:{_ARROW.pattern})"
)
# Fences in these languages hold a grammar only if they have its arrows.
_CODE = frozenset("bash c c++ cmd console cpp go java javascript js json python py rust sh shell yaml".split())
MOST_COLUMNS = 8  # more are those of a parse table
_PARTS = ("fences", "text", "both")
_COLUMNS = re.compile(
    r"(?i)\W*(?:n[oaã]{1,2}n?[- ]?terminal|left|lhs|variable|symbol|rule|name)[^|]*\|"
    r"\W*(?:defini|produ|right|rhs|rule|reg[lr]a|expansion)"
)
_CELLS = re.compile(r" *(\|?) *[^|\s-][^|]*(\|)(?:`[^`]*`|\\\||[^|])*(\|.*|$)")
_TICKED_SIDES = rf"(?m)(`)<?\w[-\w']*>?(`) *(?:{_ARROW.pattern}) *(`)[^`\n]+(`) *$"
_TICKED_LINES = rf"(?m)^[ \t]*(`)<?\w[-\w']*>? *(?:{_ARROW.pattern})[^`\n]*(?:\n[ \t]*\|[^`\n]*){{1,500}}\n?(`)"
_ESCAPE = re.compile(r"\\(?=[*_|<>])")
_INLINE = re.compile(
    r"""\$\$[^$]{1,50000}\$\$|(?P<quoted>"[^"\n]{1,40}"|'[^'\s]{1,40}')|(?P<ticks>`{1,3})(?P<code>[^`\n]+)(?P=ticks)|&#?\w{1,12};"""
    r"|(?P<strong>\*{2,3}|(?<!\w)__)(?P<bold>[^\s*][^*\n]{0,200}?|\*)(?P=strong)"
    r"|(?<![\w*)\]>\\/(])(?P<sign>[*_])(?P<italic>\w[-\w' ]{0,80}?(?<! ))(?P=sign)(?![\w*])"
    r"|\\(?P<escaped>[<>|*_\[\]#+.()!-])|(?P<break><br ?/?>|\\ ?$)|</?(?P<tag>[a-z]+)(?: \w+=[^<>\n]{0,200})?>",
    re.MULTILINE,
)


def undo_markdown(attempt: Attempt) -> None:
    text, fences = attempt.text, list(FENCE.finditer(attempt.text))
    edges = [0, *(edge for fence in fences for edge in fence.span()), len(text)]
    pieces = [Span(*pair) for pair in pairwise(edges)]
    outside, inside = (
        (pieces[0::4], pieces[2::4]) if len(fences) > 1 else ([], pieces[0::2]) if fences else (pieces, [])
    )
    languages = [fence[1].strip().lower() for fence in fences[0::2]] + [""]
    strong = [span for span in inside if any(rule[1] for rule in _RULE.finditer(text, *span))]
    weak = [
        span for span, name in zip(inside, languages, strict=False) if name not in _CODE and _RULE.search(text, *span)
    ]
    weak = _linked(text, weak, strong)
    strays = [rule for span in outside for rule in _STRAY.finditer(text, *span)]
    part = "text"
    if fences:
        usual = "fences" if strong or len(strays) < 2 else "text"
        part = attempt.decide("part", usual, _PARTS, _PARTS if strays or not strong else ())
        attempt.say(note("fence", "skipped the Markdown around the grammar", Span(*fences[0].span())))
    kept = sorted({*strong, *weak} or inside) if part != "text" else []
    if part == "fences":
        wanted = _wanted(text, kept, strays)
        taken = {rule.start() for rule in wanted}
        strays, outside = [rule for rule in strays if rule.start() not in taken], _without_lines(text, outside, wanted)
    if part == "fences" and len(strays) > 1:
        message = "rules outside the fences are skipped; --lines A-B reads them"
        attempt.say(warning("skipped", message, Span(strays[0].end() - 1, strays[0].end())))
    attempt.skip(pieces[1::2], "markup")
    attempt.skip(set(inside).difference(kept), "a fence without rules")
    attempt.skip(outside if part == "fences" else (), "prose")
    if part != "fences":
        _undo_text(attempt, [attempt.plain.in_file(span) for span in kept])


def _undo_text(attempt: Attempt, fenced: list[Span]) -> None:
    """`fenced` are the stretches of the file that stay as they are."""
    edges = [edge for span in fenced for edge in span]

    def is_text(start: int) -> bool:
        return not edges or bisect_right(edges, attempt.plain.in_file(Span(start, start + 1)).start) % 2 == 0

    def change(changes: Iterable[Change]) -> None:
        attempt.change(found for found in changes if is_text(found[0]))

    comments = re.finditer(r"(?s)<!--.*?(?:-->|\Z)", attempt.text)
    attempt.skip((Span(*match.span()) for match in comments if is_text(match.start())), "comment")
    change(_tables(attempt.text))
    for ticks in (_TICKED_SIDES, _TICKED_LINES):
        change((*m.span(n), " ") for m in re.finditer(ticks, attempt.text) for n in range(1, len(m.groups()) + 1))
    change((*match.span(), "") for match in re.finditer(r"(?m)^>+ ", attempt.text))
    if len(re.findall(rf"\*\w[^*\n]{{0,80}}\* *(?:{_ARROW.pattern})", attempt.text)) > 1:  # all symbols are in italics
        italics = re.finditer(r"""(?<!\S)(\*)[('"][^*\n]{1,80}[)'"](\*)(?!\S)""", attempt.text)
        change((*match.span(n), "") for match in italics for n in (1, 2))
    for _ in range(2):  # emphasis may hold escapes
        change(_inline(attempt))


def _wanted(text: str, kept: list[Span], strays: list[re.Match[str]]) -> list[re.Match[str]]:
    """The rules outside the fences for names that the fences use, and leave without a rule."""
    fenced = "\n".join(text[start:end] for start, end in kept) if strays else ""
    defined = left_sides(fenced)[1]
    lacking = set(re.findall(r"\w[-\w]*", fenced)) - defined
    shapes, found = set(map(shape, defined)), []
    for rule in strays:
        head, body = re.match(r"<?(\w[-\w]*)>? *[-→⟶:]", rule[0]), text[rule.end() : line_end(text, rule.end())]
        words = re.findall(r"\w[-\w]*", body)
        if (
            head
            and head[1] in lacking
            and (not defined.isdisjoint(words) or (len(words) < 4 and shape(head[1]) in shapes))
        ):
            found.append(rule)
    return found


def _without_lines(text: str, spans: list[Span], matches: list[re.Match[str]]) -> list[Span]:
    holes = [edge for match in matches for edge in (match.start(), line_end(text, match.end()))]
    edges = sorted([*(edge for span in spans for edge in span), *holes])
    return [Span(*pair) for pair in zip(edges[::2], edges[1::2], strict=True)]


def _linked(text: str, weak: list[Span], strong: list[Span]) -> list[Span]:
    """A fence with just `x = 1` in it is a sample, unless a fence that is clearly a grammar uses its names."""
    heads = {
        span: set(re.findall(r"(?m)^[^\w\n]{0,40}(\w[-\w]{0,80})>?\s{0,40}[:=]", text[slice(*span)])) for span in weak
    }
    formal = [
        span
        for span in weak
        if span in strong
        or re.search(r"""\s\|\s|=[^=\n]{0,200}[{\[] ?<?[A-Za-z][-\w]*>? ?[}\]]|::=""", text[slice(*span)])
    ]
    if not formal:
        return weak
    kept, words = list(formal), {word for span in formal for word in re.findall(r"\w[-\w]*", text[slice(*span)])}
    defined = {name for span in formal for name in heads[span]}
    for span in (span for span in weak if span not in formal):
        own = set(re.findall(r"\w[-\w]+", text[slice(*span)]))
        if any(len(name) > 1 or name.isupper() for name in heads[span] & words) or len(own & defined) > 0:
            kept.append(span)
            words |= own
    return kept


def _tables(text: str) -> Iterator[Change]:
    """A row is a rule if it has an arrow, or continues one. Its cells' borders are no bars."""
    in_table = has_rules = arrowless = False
    lines = list(re.finditer(r"(?m)^.*$", text))
    for line, below in zip(lines, [*lines[1:], lines[-1]], strict=True):
        heading = "|" in line[0] and bool(re.fullmatch(r"(?=.*\|)(?=.*--)[-|: \t]+", below[0]))
        in_table, has_rules = heading or (in_table and "|" in line[0]), has_rules and not heading
        arrowless = bool(_COLUMNS.match(line[0])) if heading else arrowless
        if in_table and arrowless and not heading and not _ARROW.search(line[0]) and (cells := _CELLS.match(line[0])):
            yield line.start() + cells.start(1), line.start() + cells.end(1), " "
            yield line.start() + cells.start(2), line.start() + cells.end(2), " → "
            yield line.start() + cells.start(3), line.end(), ""
        elif in_table:
            row = _without_borders(line[0])
            has_rules |= bool(_ARROW.search(row))
            wanted = _ARROW.search(row) or (has_rules and row.lstrip(" `").startswith(("\\|", "|", "&#124;")))
            wanted = wanted and line[0].count("|") - row.count("|") <= MOST_COLUMNS
            yield *line.span(), row if wanted else blanked(row)


def _without_borders(row: str) -> str:
    """The cells up to the rule's right side. Later ones explain it."""
    cells = re.sub(r"(`[^`]*`|\\\|)|\|", lambda match: match[1] or "\n", row).split("\n")
    arrow = next((n for n, cell in enumerate(cells) if _ARROW.search(cell)), len(cells))
    last = arrow + (arrow < len(cells) and not _ARROW.split(cells[arrow])[-1].strip(" `$"))
    return " ".join(cell if n <= last else blanked(cell) for n, cell in enumerate(cells))


def _inline(attempt: Attempt) -> Iterator[Change]:
    text = attempt.text
    closed = set(re.findall(r"</([a-z]+)>", text))
    for match in _INLINE.finditer(text):
        if inner := next((name for name in ("bold", "italic", "code") if match[name]), None):
            code = match["code"] or ""
            # Backquotes make a terminal, unless they hold a rule or a name.
            if not code or _ARROW.search(code) or re.search(r"\S +\S.* |\S (?:\| |:?= )|^\| |<\w.*>", code):
                attempt.whole.add(match[inner])
                yield match.start(), match.start(inner), ""
                yield match.end(inner), match.end(), " " * (inner != "code" and text[match.end() :][:1].isalnum())
        elif match["quoted"]:
            yield from ((m.start(), m.end(), "") for m in _ESCAPE.finditer(text, *match.span()))
        elif match["escaped"]:
            yield *match.span(), match["escaped"]
        elif match["break"]:
            yield *match.span(), "\n" * (text[match.end() :][:1] != "\n")
        elif match["tag"] in closed:
            yield *match.span(), ""
        elif match[0][0] == "&":
            yield *match.span(), unescape(match[0])
