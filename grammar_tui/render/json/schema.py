"""The shapes of what `--format json` prints and the Python API returns."""

from typing import Any, NotRequired, TypedDict


class RuleData(TypedDict):
    number: int
    lhs: str
    rhs: list[str]
    line: int


class WarningData(TypedDict):
    code: str
    symbol: str | None
    line: int
    column: int
    message: str


class SkippedData(TypedDict):
    line: int
    end_line: int
    reason: str


class CheckData(TypedDict):
    notation: str
    start: str
    terminals: list[str]
    nonterminals: list[str]
    rules: list[RuleData]
    warnings: list[WarningData]
    notes: list[WarningData]
    skipped: list[SkippedData]
    reading: dict[str, str]
    methods: dict[str, dict[str, Any]]


class SetsData(TypedDict):
    nullable: list[str]
    first: dict[str, list[str]]
    follow: dict[str, list[str]]
    predict: dict[str, list[str]]


class RowData(TypedDict):
    action: dict[str, list[str]]
    goto: dict[str, int]


class TableData(TypedDict):
    method: str
    states: NotRequired[list[RowData]]
    rows: NotRequired[dict[str, dict[str, Any]]]
    sets: NotRequired[dict[str, dict[str, list[str]]]]


class ItemData(TypedDict):
    rule: int
    dot: int
    kernel: bool
    lookaheads: NotRequired[list[str]]


class StateData(TypedDict):
    number: int
    items: list[ItemData]
    transitions: dict[str, int]
    merges: NotRequired[list[int]]


class StatesData(TypedDict):
    method: str
    states: list[StateData]


class ErrorData(TypedDict):
    position: int
    line: int
    column: int
    expected: list[str]
    message: str
    cause: str
    advice: str
    in_progress: list[dict[str, int]]
    repairs: list[list[list[str]]]


class StepData(TypedDict):
    move: str
    action: str
    rule: int | None
    position: int
    stack: list[str]
    states: NotRequired[list[int]]


class AmbiguityData(TypedDict):
    position: int
    line: int
    column: int
    step: int | None
    rule: int
    other_rule: int | None
    within: int
    tree: NotRequired[str]
    other_tree: NotRequired[str]


class ParseData(TypedDict):
    method: str
    accepted: bool
    tokens: list[str]
    by_name: bool
    rules: list[int]
    errors: list[ErrorData]
    conflict_steps: list[int]
    stopped: NotRequired[str]
    trees: NotRequired[int | str]
    is_sentence: NotRequired[bool]
    ambiguities: NotRequired[list[AmbiguityData]]
    unread: NotRequired[int]
    notes: NotRequired[list[str]]
    steps: NotRequired[list[StepData]]


class ClassesData(TypedDict):
    classes: dict[str, dict[str, Any]]


class RootData(TypedDict):
    rule: int
    text: str
    reason: str


class ChangeData(TypedDict):
    kind: str
    text: str
    line: int | None
    rule: int | None
    confirmed: bool


class ProblemData(TypedDict):
    title: str
    cells: int
    effect: str
    summary: str
    sentence: list[str] | None
    pattern: str | None
    root: RootData | None
    line: int
    brought_by: NotRequired[list[ChangeData]]


class SinceData(TypedDict):
    old: str
    new: int
    gone: int


class ConflictsData(TypedDict):
    method: str
    conflicts: list[dict[str, Any]]
    problems: list[ProblemData]
    idle_precedences: NotRequired[list[dict[str, Any]]]
    never_reduced: NotRequired[list[int]]
    settled: NotRequired[list[dict[str, Any]]]
    since: NotRequired[SinceData]


class FixData(TypedDict):
    method: str
    grammar: str
    conflicts_before: int
    conflicts_after: int
    applied: list[dict[str, Any]]
    problems: list[ProblemData]
    withheld: list[dict[str, Any]]
    written: bool


class MistakeData(TypedDict):
    row: str
    column: str
    given: str
    right: str
    why: str
    line: int
    follows: list[dict[str, str]]


class GradeData(TypedDict):
    mistakes: list[MistakeData]
    kind: str
    method: str
    better: str | None
    notes: list[str]
