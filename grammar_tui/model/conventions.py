"""The ways of a file's own tool, as far as tables and explanations depend on them. The defaults are the textbook's."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Conventions:
    tool: str = ""  # its name, for messages
    # The general method that parses its texts, if the tool builds no table. Conflicts are then no failure of the file.
    general_method: str = ""
    characters: bool = False  # every character of a text is a token, and no input names its terminals
    binary_texts: bool = False  # a text may hold NUL
    bar: str = "|"  # between alternatives
    accepts_prefix: bool = False  # its parser stops where the start rule can go no further, and leaves the rest unread
    end_token: str = ""  # the terminal that stands after every text, as often as the rules ask for it
    shapes_trees: bool = False  # its users know a tree only without helpers, so that is how one is first shown
    shifts_end: bool = False  # rule 0 is `$accept → start $end`, and the end marker is shifted
    book_numbers: bool = True  # else states are numbered in the order of their symbols, as in Bison
    drops_cut_off_states: bool = False  # those that precedence makes unreachable
    settles_by: str = "precedence"  # or "priority", where only reductions are ranked and a shift always wins
    # Which of a rule and a token may lack a level and still be settled, by losing to the one that has a level.
    loses_without_level: tuple[Literal["rule", "token"], ...] = ()
    lists_items: bool = False  # the order of a state's items tells states apart and decides cells, as in PLY
    # Precedence settles all the reductions of a cell or none, and each one that is left counts, as in Menhir.
    settles_jointly: bool = False
    has_end_marker: bool = True  # else the parser must stop without looking ahead, and has end-of-stream conflicts
    # Where a cell has several reductions, if not as in yacc: CUP ranks one of them, and Jison each in its item's turn.
    shift_meets: Literal["", "the earliest rule", "each reduction"] = ""
    level_word: str = "%{}"  # how a declaration writes left, right and nonassoc
    mixes_lookaheads: bool = False  # its LALR gives the reductions of a state with one right side the same lookaheads
    expects_rr_only_in_glr: bool = False
    writes_out_helpers: bool = False  # where a helper of EBNF would add a conflict
    primes: bool = False  # a new nonterminal may be called E'
    implicit_terminals: bool = False  # a name without a rule is a terminal, so a slip makes one
    names_in_any_case: bool = False  # an input may give `select` for the token SELECT
