"""What authors put among the symbols and is none: semantic actions, action symbols and probabilities."""

import re
from collections import defaultdict
from collections.abc import Iterator

from grammar_tui.model.diagnostics import note, warning
from grammar_tui.model.source import Span
from grammar_tui.notation.bnf.attempt import NONE, Attempt
from grammar_tui.notation.bnf.lexeme import ARROWS
from grammar_tui.notation.bnf.scan.names import left_sides

_QUOTED = r"""(?<![\w'])'[^'\n]{1,80}'|"[^"\n]{0,200}"|[‘“][^\s’”]{1,20}[’”]"""
_ARROW = "|".join(map(re.escape, ARROWS))
_RULE_LINE = re.compile(rf"(?m)^[ \t]*(?:\||(?![#/%])[^\n]{{1,100}}?(?:{_ARROW}))(.*)")
_FEATURES = re.compile(r"(?<=\w)\[(?:[^\[\]\n]|\[[^\[\]\n]{0,200}\]){0,500}\]")
_BRACE = re.compile(rf"{_QUOTED}|[{{}}]")
_CODE = re.compile(r"\b[A-Za-z_]\w*\.[a-z]\w* *(?::?=|\()|\$\$|\$\d|\w::new\b|\bval\[\d\]|[(=] *\w+\.[a-z]\w*[ ,;)]")
_ATTRIBUTE = re.compile(r"\b(\w+'*)\.[a-z]")
_CALL = re.compile(r"\s*[A-Za-z_]\w+\(.*\)\s*;?\s*")
_WEIGHT = re.compile(
    rf"{_QUOTED}|(?P<weight>(?<=\s)(?:[;:#] ?)?[(\[]? ?(?:\d*\.\d+(?:[eE]-?\d+)?|\d[eE]-\d+) ?[)\]]?"
    r"|\[[01]\]"
    r"|(?<=\S)[:,](?:0?\.\d+|1(?:\.0+)?))(?=[ \t]*(?:\||#|$))"
)
_NODE = re.compile(r"""(?m)->[^\n]{0,300}?\s(=> ?['"‘’“][^\s]{1,40}['"’”])[ \t]*;?[ \t]*$""")
_NUMBERED = re.compile(rf"{_QUOTED}|(?<=\s)(?P<stem>[A-Za-z]{{1,12}}?)(?:_[A-Z]|_?\d)[\d_]{{0,6}}(?![^\s|])")
_CLOSES = re.compile(r"(?m)[ \t]*(?:\||$)")
_EQUATION = re.compile(r"(?m)^[ \t]+(([^\W\d]+'?)(?:\d|\[\d\])?\.[a-z]\w*[ \t]*(?::?=|<-|←)[^|\n]*)$")
_SYMBOL = re.compile(
    rf"{_QUOTED}|(?<=\s)(?P<symbol>[#@](?!x[0-9A-Fa-f]+\b|(?:include|define|ifn?def|endif|pragma)\b)\w+(?:[-.]\w+)*)(?![^\s|])"
)


def drop_actions(attempt: Attempt) -> None:
    _drop_features(attempt)
    text = attempt.text
    if not re.search(r"[{#@]|\w\.\w|\.\d|=>|[^\W\d]1[0-9]\b|_[A-Z]2", text):
        return
    bodies, heads = list(_RULE_LINE.finditer(text)), left_sides(text)[1]
    kinds = {"{ code }": _code(text, heads), "weights": _weights(text, bodies), "=> name": _nodes(text)}
    numbered = _numbered(bodies, heads)
    kinds |= numbered | {"X.a = …": _equations(text, heads)}
    kinds |= {f"{sign}name": _symbols(text, bodies, heads, sign) for sign in "#@"}
    present = {kind: spans for kind, (spans, _) in kinds.items() if spans}
    if not present:
        return
    usual = ", ".join(kind for kind in present if kinds[kind][1]) or NONE
    answer = attempt.decide("actions", usual, [NONE, *present])
    for kind in (kind for kind in present if kind in answer.split(", ")):
        what = "the weights" if kind == "weights" else f"actions of the form {kind}"
        message, place = f"skipped {what}; quotes make a terminal of one", present[kind][0]
        attempt.say(warning("skipped", message, place) if kind in numbered else note("actions", message, place))
        attempt.skip(present[kind], "weight" if kind == "weights" else "action")


def _drop_features(attempt: Attempt) -> None:
    """NLTK's `NP[NUM=?n]`."""
    if not re.search(r"(?m)^\w[-\w]*\[[^\]\n]*[=+].*->", attempt.text):
        return
    if attempt.decide("features", "skipped", ("skipped", "symbols")) == "skipped":
        spans = [Span(*match.span()) for match in _FEATURES.finditer(attempt.text)]
        message = "features are skipped, so these rules allow more than the file does"
        attempt.say(warning("skipped", message, next(iter(spans), Span(0, 0))))
        attempt.skip(spans, "features")


def _braces(text: str) -> Iterator[Span]:
    """The outermost pairs that stand outside quotes, and in no comment line."""
    opened: list[int] = []
    for match in _BRACE.finditer(text):
        if match[0] == "{":
            opened.append(match.start())
        elif match[0] == "}" and opened and (start := opened.pop()) and not opened:
            yield Span(start, match.end())


def _code(text: str, heads: frozenset[str]) -> tuple[list[Span], bool]:
    """The braces that could hold code, and whether the file shows that they do."""
    groups = {span: text[span.start + 1 : span.end - 1] for span in _braces(text)}
    groups = {span: inside for span, inside in groups.items() if not re.search(r"(?m)::=|→|^[ \t]*\w+ *-> ", inside)}
    named = {span for span, inside in groups.items() if not heads.isdisjoint(re.findall(r"[-\w]+'*", inside))}
    sure = {span for span, inside in groups.items() if _CODE.search(re.sub(_QUOTED, "0", inside))}
    sure |= {span for span, inside in groups.items() if sure and not heads.isdisjoint(_ATTRIBUTE.findall(inside))}
    calls = {span for span in groups.keys() - named if _CALL.fullmatch(groups[span])}
    numbered = {
        span
        for span in groups.keys() - named
        if re.fullmatch(r"[A-Za-z_#]{0,8}\d+", groups[span]) and text[span.start - 1].isspace()
    }
    sure |= numbered if len({groups[span] for span in numbered}) > 1 else set()
    if sure or len(calls) > 1 or any(re.search(_QUOTED, groups[span]) for span in calls):
        sure |= calls
    rest = {span for span in groups.keys() - named if not sure or len(sure) * 2 >= len(groups)}
    return sorted(sure | rest if sure else groups), bool(sure)


def _weights(text: str, bodies: list[re.Match[str]]) -> tuple[list[Span], bool]:
    found = [[m for m in _WEIGHT.finditer(text, *body.span(1)) if m["weight"]] for body in bodies]
    # A bare number that is a whole alternative is a terminal.
    found = [
        [m for m in line if m[0][0] == "[" or text[max(m.start() - 9, 0) : m.start()].strip()[-1:] not in "|>=→"]
        for line in found
    ]
    spans = [Span(*match.span()) for line in found for match in line]
    return spans, sum(map(bool, found)) * 5 >= len(bodies) * 4 and any("." in text[a:b] for a, b in spans)


def _nodes(text: str) -> tuple[list[Span], bool]:
    """`A -> A '+' B  => '+'` names the node of a tree."""
    spans = [Span(*match.span(1)) for match in _NODE.finditer(text)]
    return spans, len(spans) > 2 and len(spans) * 5 >= text.count("=>") * 4


def _equations(text: str, heads: frozenset[str]) -> tuple[list[Span], bool]:
    """The lines of an attribute grammar that stand below its rules."""
    found = list(_EQUATION.finditer(text))
    return [Span(*match.span(1)) for match in found], any(match[2] in heads for match in found)


def _numbered(bodies: list[re.Match[str]], heads: frozenset[str]) -> dict[str, tuple[list[Span], bool]]:
    """`a1` to `a30`, each used about once. Unlike tokens, they seldom begin an alternative, and often end one."""
    families: dict[str, list[re.Match[str]]] = defaultdict(list)
    for body in bodies:
        for match in _NUMBERED.finditer(body.string, *body.span(1)):
            if match["stem"] and match[0] not in heads:
                families[match["stem"]].append(match)
    found = {}
    for stem, uses in families.items():
        names = {match[0] for match in uses}
        many = len(names) > 9 and len(uses) < 2 * len(names)
        if many and not any(head.startswith(stem) and head[-1].isdigit() for head in heads):
            opening = sum(map(_opens, uses))
            closing = sum(bool(_CLOSES.match(m.string, m.end())) for m in uses)
            sure = opening * 5 < len(uses) < closing * 4 and len(bodies) * 2 > len(uses)
            # In `press F1 | press F2`, they are all that tells the alternatives apart.
            before = {m.string[max(m.start() - 12, 0) : m.start()].split()[-1] for m in uses if not _opens(m)}
            sure &= len(before) * 3 > len(uses)
            found[f"{stem}1"] = [Span(*match.span()) for match in uses], sure and opening < closing < len(bodies)
    return found


def _opens(match: re.Match[str]) -> bool:
    """Whether it begins an alternative."""
    return bool(re.search(r"(?:[|=→:]|[-=]>|\A)\s*\Z", match.string[max(match.start() - 9, 0) : match.start()]))


def _symbols(text: str, bodies: list[re.Match[str]], heads: frozenset[str], sign: str) -> tuple[list[Span], bool]:
    """`#push` is a comment unless the rule goes on after it. `@name` is two terminals unless there are several."""
    spans, goes_on, opening, inner = [], False, 0, False
    for body in (body for body in bodies if sign in body[1]):
        found = [m for m in _SYMBOL.finditer(text, *body.span(1)) if m["symbol"] and m[0][0] == sign]
        spans += [Span(*match.span()) for match in found if match[0][1:] not in heads]
        after = text[found[0].end() : body.end()].replace("|", " ").split() if found else []
        opening += sum(map(_opens, found))
        inner |= any(
            re.search(r"[^|>=→:\s] +$", text[max(m.start() - 9, 0) : m.start()])
            and re.match(r" +[^|\s]", text[m.end() : m.end() + 9])
            for m in found
        )
        symbols = sum(word.strip("<>") in heads or not word.isalpha() or word.isupper() for word in after)
        goes_on |= bool(after) and symbols * 3 >= len(after) * 2
    if not inner and opening * (3 if sign == "#" else 4) >= len(spans) * 2:  # those are keywords
        return spans, False
    return spans, goes_on if sign == "#" else len({text[a:b] for a, b in spans}) > 2
