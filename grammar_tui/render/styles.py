"""How each role looks. Colour only ever repeats what a mark or the text says."""

from typing import NamedTuple


class Look(NamedTuple):
    colour: str = ""  # a Textual theme variable
    ansi: str = ""  # the same for plain terminals
    effects: str = ""


ROLES = {
    "terminal": Look("text-success", "green"),
    "nonterminal": Look("text-primary", "blue", "bold"),
    "helper": Look("text-primary", "blue", "italic"),
    "dot": Look("text-accent", "magenta", "bold"),
    "dim": Look("muted", "bright_black"),
    "heading": Look(effects="bold"),
    "link": Look("text-accent", "magenta"),
    "shift": Look(),
    "reduce": Look("text-primary", "blue"),
    "good": Look("text-success", "green", "bold"),
    "bad": Look("text-error", "red", "bold"),
    "conflict": Look("text-error", "red", "bold underline"),
    "settled": Look("text-warning", "yellow", "italic"),
    "warning": Look("text-warning", "yellow"),
    "handle": Look("text-accent", "magenta", "bold"),
    "lit": Look(effects="bold"),
    "marked": Look(effects="bold underline"),
    "cursor": Look(effects="reverse"),
}
