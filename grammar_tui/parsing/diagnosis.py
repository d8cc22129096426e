"""Why a run failed, with the evidence."""

from dataclasses import dataclass, field
from typing import Literal

from grammar_tui.lexing.lexer import LexRule
from grammar_tui.lexing.tokens import Tokens


@dataclass
class Diagnosis:
    cause: Literal["lexer", "conflict", "precedence", "text", "unknown"]
    advice: str
    # What is at fault.
    step: int | None = None
    token: int | None = None
    rule: LexRule | None = None
    # The run that would have worked: its method, its other tokens, and what it does on given steps.
    method: str | None = None
    cut: Tokens | None = None
    choices: dict[int, int] = field(default_factory=dict)
