"""Finds the header, the row names and the cells among a sheet's fields."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_tui.grading.columns import lined_up
from grammar_tui.grading.sheets import Field, Row, sheets
from grammar_tui.grading.spellings import Spellings, state_name
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source
from grammar_tui.model.words import shorten, visible

HEADER_WITHIN = 200  # rows
_SET = r"(nullable|first|follow|predict|select|director)"
_TITLE = re.compile(rf"(?i){_SET}s?(?:[ _-]?sets?|[_ ]?1)?\s*(?:\(.{{0,12}}\))?[?:]?")
_EQUATION = re.compile(rf"(?i)[\s*-]*{_SET}\s*[(\[](.+?)[)\]]\s*[=:\t]\s*(.*)")
_NEXT_EQUATION = re.compile(rf"(?i)(?<=\}})[\s,;]+(?={_SET}\s*[(\[])")
_ACTION = re.compile(r"(?i)actions?")
_ASIDE = re.compile(r"(?i)note|comment|remark|reason|why|item|kernel|number|(?:#|id|no\.?)$")
_CORNER = re.compile(r"(?i)states?|(?:non-?\s?terminal|symbol|variable|rule|production)s?|nt")


class Stated(NamedTuple):
    """One set."""

    kind: str  # nullable, first, follow or predict
    owner: Field
    title: str
    members: Field


@dataclass
class Answers:
    """Either sets, or a table whose columns are symbols."""

    source: Source
    sets: list[Stated] = field(default_factory=list)
    exported: bool = False  # the sets have the very header that we write
    columns: dict[int, Field] = field(default_factory=dict)
    rows: list[tuple[Field, dict[int, Field]]] = field(default_factory=list)  # without the empty cells
    actions: dict[Field, Field] | None = None  # by row, if an LR(0) table has one column for them
    notes: list[str] = field(default_factory=list)

    def unreadable(self, place: Field, what: str) -> Exception:
        return place.fault(self.source, f"cannot read “{visible(shorten(place.text, 40))}” as {what}")


def _kind(text: str) -> str | None:
    found = _TITLE.fullmatch(text)
    return found and {"select": "predict", "director": "predict"}.get(found[1].lower(), found[1].lower())


def _symbols(row: Row, spellings: Spellings) -> dict[int, int]:
    """By column. Of two that read alike, the first may be the corner."""
    found = {
        at: symbol for at, one in enumerate(row) if one.text and (symbol := spellings.symbol(one.text)) is not None
    }
    first = next(at for at, one in enumerate(row) if one.text)
    if first in found and list(found.values()).count(found[first]) > 1:
        del found[first]
    return found


def _weight(row: Row, spellings: Spellings) -> float:
    """How much a row looks like a header."""
    symbols = _symbols(row, spellings)
    titles = sum(bool(_kind(one.text)) for at, one in enumerate(row) if at not in symbols)
    if titles and len(row) > 1 and len(symbols) < 2 + titles:
        return 1e6 + titles
    return len({symbol for at, symbol in symbols.items() if at})


def _equations(line: str, start: int) -> Iterator[Stated]:
    """Several may stand side by side, or share their members: FIRST(E) = FIRST(T) = { id }."""
    cuts = [0, *(at for gap in _NEXT_EQUATION.finditer(line) for at in gap.span()), len(line)]
    for at, end in zip(cuts[::2], cuts[1::2], strict=True):
        chain = []
        while (found := _EQUATION.fullmatch(line, at, end)) and not _kind(found[3].split("\t")[0]):
            chain.append(found)
            at = found.start(3)
        for found in chain:
            owner, members = Field(found[2].strip(), start + found.start(2)), Field(line[at:end].strip(), start + at)
            yield Stated(_kind(found[1]) or "", owner, found[1], members)


def _upright(rows: list[Row], spellings: Spellings) -> list[Row]:
    """Sets with the nonterminals across the top are turned, so that each has a row."""
    titled = (n for n, row in enumerate(rows[:HEADER_WITHIN]) if _weight(row, spellings) >= 1e6 or _kind(row[0].text))
    for n in titled:
        label, *others = [at for at, one in enumerate(rows[n]) if one.text]
        if not others:
            continue  # a title
        names = [spellings.symbol(one.text) for one in rows[n - 1][label + 1 :] if one.text] if n else []
        across = names and all(name in spellings.grammar.nonterminals for name in names)
        if not across or not _kind(rows[n][label].text) or any(_kind(rows[n][at].text) for at in others):
            break
        kept = [rows[n - 1], *(row for row in rows[n:] if _kind(_at(row, label).text) or _is_filled(row[label + 1 :]))]
        turned = ([_at(row, at) for row in kept] for at in range(label, max(map(len, kept))))
        return list(filter(_is_filled, turned))
    return rows


def _is_filled(row: Row) -> bool:
    return any(one.text for one in row)


def _from_header(readings: Iterable[list[Row]], spellings: Spellings) -> tuple[float, list[Row]]:
    best: tuple[float, list[Row]] = (0, [])
    for reading in readings:
        rows = _upright(reading, spellings)
        for at, row in enumerate(rows[:HEADER_WITHIN]):
            weight = min(_weight(row, spellings), 1e6 + 9)
            if weight > best[0] and not (best[0] >= 1e6 and best[1][-1] is rows[-1]):
                above = {n: one for n, one in enumerate(rows[at - 1] if at else ()) if _ACTION.fullmatch(one.text)}
                header = [one if one.text or not n else above.get(n, one) for n, one in enumerate(row)]
                best = (weight, [header, *rows[at + 1 :]] if header != row else rows[at:])
    return best


def _lined_up(source: Source, spellings: Spellings) -> tuple[Row, Iterator[Row]]:
    def is_known(text: str) -> bool:
        return spellings.symbol(text) is not None or bool(_kind(text))

    return lined_up(
        source,
        lambda text: is_known(text) or bool(_ACTION.fullmatch(text)),
        lambda text: is_known(text) or state_name(text) is not None,
        HEADER_WITHIN,
    )


def read_answers(source: Source, spellings: Spellings) -> Answers:
    answers = Answers(source)
    for start, line in zip(source.line_starts, source.lines, strict=True):
        answers.sets += _equations(line, start) if len(line) < 10_000 else ()
    if answers.sets:
        return answers
    weight, rows = _from_header(sheets(source), spellings)
    if weight < 1e6:
        header, spaced = _lined_up(source, spellings)
        if header and (not weight or _weight(header, spellings) > weight):
            weight, rows = _from_header([list(spaced)], spellings)
    if not weight:
        message = "found no header row with this grammar's symbols, or with FIRST or FOLLOW"
        place = Field("", len(source.text) - len(source.text.lstrip()))
        raise place.fault(source, f"{message}; columns need commas, tabs or bars between them, or to be lined up")
    (_read_sets if weight >= 1e6 else _read_table)(answers, rows, spellings)
    if not answers.sets and not answers.rows:
        raise rows[0][0].fault(source, "there are no rows under this header")
    return answers


def _at(row: Row, column: int) -> Field:
    return row[column] if column < len(row) else Field("", row[-1].start)


def _label_column(rows: list[Row], taken: dict[int, int] | dict[int, str]) -> int:
    free = [at for at in range(len(rows[0])) if at not in taken and any(_at(row, at).text for row in rows[1:])]
    return min(free, key=lambda at: not _CORNER.fullmatch(rows[0][at].text), default=0)


def _read_sets(answers: Answers, rows: list[Row], spellings: Spellings) -> None:
    answers.exported = [one.text for one in rows[0] if one.text] == ["nonterminal", "FIRST", "FOLLOW"]
    for number, row in enumerate(rows):
        report("rows read", number)
        if _weight(row, spellings) >= 1e6:
            header, kinds = row, {at: kind for at, one in enumerate(row) if (kind := _kind(one.text))}
            label = _label_column(rows[number : number + 3], kinds)
            continue
        owner, filled = _at(row, label), [at for at, one in enumerate(row) if one.text]
        if len(filled) == 1 and spellings.symbol(owner.text) is None and spellings.rule(owner.text) is None:
            continue  # a title or a remark
        if stray := [at for at in filled if at > min(kinds) and at != label and not _at(header, at).text]:
            raise row[stray[0]].fault(answers.source, "this column has no heading; a set with commas needs quotes")
        for title in (_at(header, at) for at in filled if at != label and at not in kinds):
            if title.text and not (_ASIDE.match(title.text) or _CORNER.fullmatch(title.text)):
                raise answers.unreadable(title, "nullable, FIRST, FOLLOW or predict")
        answers.sets += [Stated(kind, owner, header[at].text, _at(row, at)) for at, kind in kinds.items()]


def _read_table(answers: Answers, rows: list[Row], spellings: Spellings) -> None:
    header, columns = rows[0], _symbols(rows[0], spellings)
    label = _label_column(rows, columns)
    columns.pop(label, None)
    earlier: dict[str, dict[int, Field]] = {}  # ACTION and GOTO may be two tables, one under the other
    strays: dict[int, Field] = {}
    action = next((at for at, one in enumerate(header) if _ACTION.fullmatch(one.text) and at not in columns), label)
    if action != label and any(_at(row, action).text for row in rows[1:]):
        answers.actions = {}
    for number, row in enumerate(rows):
        report("rows read", number)
        name, filled = _at(row, label), [at for at, one in enumerate(row) if one.text and at != label]
        named = state_name(name.text) is not None or spellings.symbol(name.text) is not None
        if number == 0 or (not named and filled and set(filled) <= set(_symbols(row, spellings))):
            header, columns = row, {at: symbol for at, symbol in _symbols(row, spellings).items() if at != label}
            if len(set(columns.values())) < len(columns):
                twice = max(at for at, symbol in columns.items() if list(columns.values()).count(symbol) > 1)
                raise row[twice].fault(answers.source, "a second column for the same symbol")
            answers.columns |= {symbol: row[at] for at, symbol in columns.items()}
            earlier = {one.text: cells for one, cells in answers.rows}
        elif named or any(at in columns and row[at].text.lower() not in ("action", "goto") for at in filled):
            if not name.text:
                raise row[filled[0]].fault(answers.source, "this row has no state or symbol to name it")
            cells = {columns[at]: row[at] for at in filled if at in columns}
            for at in filled:
                if at == action and at not in columns and answers.actions is not None:
                    answers.actions[name] = row[at]
                elif at not in columns:
                    strays.setdefault(at, _at(header, at) if _at(header, at).text else row[at]._replace(text=""))
            if name.text in earlier and not cells.keys() & earlier[name.text].keys():
                earlier[name.text] |= cells
            else:
                answers.rows.append((name, cells))
    if answers.actions is not None:
        answers.columns.setdefault(END, rows[0][action])
    for at, stray in strays.items():
        if not stray.text and at > label:
            raise stray.fault(answers.source, "this cell's column has no heading")
        if stray.text and not _ASIDE.match(stray.text):
            raise answers.unreadable(stray, "a symbol of the grammar")
