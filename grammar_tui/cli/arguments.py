"""The commands and their options."""

import argparse
import re
from collections.abc import Sequence

from grammar_tui import __version__
from grammar_tui.engine.methods import METHODS
from grammar_tui.notation.registry import NOTATIONS, WRITTEN
from grammar_tui.parsing.trace import RECOVERIES
from grammar_tui.tables.lr.lr0 import MAX_STATES

COMMANDS = {
    "check": "the grammar as read, its warnings, and a verdict for each method",
    "sets": "nullable, FIRST, FOLLOW and predict sets",
    "table": "the method's table",
    "states": "item sets and transitions",
    "draw": "the method's automaton, or a rule's railroad diagram, as text or SVG",
    "parse": "run one input: verdict, trace and tree",
    "conflicts": "each conflict: what it is, why it happens, and how to fix it",
    "fix": "print the file with the cures for its conflicts applied",
    "classify": "each class of grammars, and whether this one is in it",
    "transform": "print the rewritten grammar",
    "export": "print the grammar as BNF, yacc or Lark",
    "sentences": "shortest or random sentences, or an ambiguous one",
    "compare": "a shortest sentence that is in just one of two languages",
    "test": "run a file of inputs marked accept or reject",
    "grade": "mark a student's table or sets",
    "generate": "print a recursive-descent parser in Python",
    "exercise": "print a fresh small grammar of a chosen class, from a seed",
}
DEBUGGER = "debugger"

_TABLES = ("markdown", "csv", "latex", "html")
_FORMATS = {"sets": _TABLES, "table": _TABLES, "states": ("dot",), "parse": (*_TABLES, "dot", "forest", "sexp", "svg")}
_FORMATS["draw"] = ("svg",)
_STEPS = "reduce left-recursion left-factor top-down epsilon unit cnf expand-ebnf stratify precedence-levels"

_EXIT = "Exit status: 0 yes, 1 no (a conflict, a rejected input), 2 the question could not be answered."


def positive(text: str) -> int:
    number = int(text)
    if number < 1:
        raise ValueError(text)
    return number


def natural(text: str) -> int:
    return positive(str(int(text) + 1)) - 1


def named_regex(text: str) -> tuple[str, str]:
    match = re.fullmatch(r"""(?s)('.+?'|".+?"|[^=]+)=(.+)""", text)
    if not match:
        raise argparse.ArgumentTypeError("write NAME=REGEX")
    return match[1], match[2]


def _dialect_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "how a BNF or EBNF file is read (default: guessed; none for no such thing)"
    ).add_argument
    add("--empty", metavar="WORD", help="its word for the empty string")
    add("--arrow", metavar="TEXT", help="what stands between a rule's two sides")
    add("--comment", metavar="TEXT", help="what begins a comment")
    add("--lines", metavar="A-B", help="only these lines hold the grammar")


def _text_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("how text is cut").add_argument
    add(
        "--lexer",
        metavar="FILE",
        help="a lexer of flex, PLY, SLY, Jison or ANTLR, or none (default: the grammar's own, or one beside it)",
    )
    add("--token", type=named_regex, action="append", default=[], metavar="NAME=REGEX", help="overrule the lexer")
    add("--ignore", action="append", default=[], metavar="REGEX", help="text to skip")
    add("--indenter", metavar="NL,INDENT,DEDENT", help="the terminals of Lark's Indenter, or none (default: by name)")


def _workbench_options(parser: argparse.ArgumentParser, command: str) -> None:
    add = parser.add_argument
    if command == "transform":
        add("names", metavar="STEP", nargs="+", help=f"in order, any of: {_STEPS}")
        add("--only", metavar="NAME", help="rewrite just this nonterminal")
        add("--steps", action="store_true", help="explain each step on standard error")
    if command in ("transform", "export"):
        add("--to", choices=WRITTEN, help="default: yacc for a yacc file, and else bnf")
    if command == "sentences":
        add("--count", "-n", type=positive, default=10, metavar="N", help="how many (default: 10)")
        add("--random", action="store_true", help="random ones, in place of the shortest")
        add("--seed", type=int, metavar="N", help="for random ones (default: 0)")
        add("--ambiguous", action="store_true", help="search for a sentence with two trees")
    if command == "compare":
        add("other", metavar="OTHER", help="the second grammar")
    if command in ("sentences", "compare"):
        add("--length", type=natural, metavar="N", help="the most tokens in a sentence")
    if command == "grade":
        add("answers", metavar="ANSWERS", help="a table or sets, as CSV, tab-separated text or Markdown")
    if command == "test":
        add("suite", metavar="SUITE", help="a file of lines: accept INPUT, or reject INPUT")


def _exercise_parser() -> argparse.ArgumentParser:
    from grammar_tui.practice.classes import CLASSES

    parser = argparse.ArgumentParser(prog="grammar-tui exercise", description=COMMANDS["exercise"])
    add = parser.add_argument
    add("kind", metavar="CLASS", help="; ".join(f"{key}: {kind.title}" for key, kind in CLASSES.items()))
    add("--seed", type=natural, metavar="N", help="the same seed gives the same grammar (default: any)")
    add("--format", type=str.lower, choices=("text", "json"), default="text")
    parser.set_defaults(command="exercise", method=None)
    return parser


def _parser(command: str) -> argparse.ArgumentParser:
    if command == "exercise":
        return _exercise_parser()
    if command == DEBUGGER:
        listed = "".join(f"\n  {name:<11}{job}" for name, job in COMMANDS.items())
        parser = argparse.ArgumentParser(
            prog="grammar-tui",
            usage="%(prog)s [COMMAND] [GRAMMAR] [options]",
            description="Open a context-free grammar in the debugger. With no file, pick a sample.",
            epilog=f"commands (each has its own --help):{listed}\n\n{_EXIT}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
    else:
        parser = argparse.ArgumentParser(prog=f"grammar-tui {command}", description=COMMANDS[command], epilog=_EXIT)
    add = parser.add_argument
    add(
        "grammar",
        metavar="GRAMMAR",
        nargs="?" if command == DEBUGGER else None,
        help="a file, a sample's name, or - for standard input",
    )
    add("--method", "-m", help=f"{', '.join(METHODS)} (default: lalr, or the way of the file's own tool)")
    add("-k", type=positive, metavar="K", help="for llk and lrk: 1, 2 or 3 (default: the least that works)")
    add("--start", metavar="NAME", help="the start symbol (default: the first rule's, or as the file's tool has it)")
    add("--notation", type=str.lower, choices=tuple(NOTATIONS), help="default: by extension and content")
    add("--import-path", action="append", default=[], metavar="DIR", help="where imported grammars are")
    add("--encoding", metavar="NAME", help="of files without a byte-order mark (default: UTF-8)")
    add(
        "--max-states",
        type=positive,
        default=MAX_STATES,
        metavar="N",
        help=f"the limit on LR(1) states (default: {MAX_STATES})",
    )
    add("--format", type=str.lower, choices=("text", "json", *_FORMATS.get(command, ())), default="text")
    if command in (DEBUGGER, "parse"):
        given = parser.add_mutually_exclusive_group()
        given.add_argument("--input", "-i", metavar="TEXT", help="terminal names or text (default: an example)")
        given.add_argument("--input-file", metavar="FILE", help="the same from a file, or - for standard input")
        add("--recover", type=str.lower, choices=RECOVERIES, default="none", help="how to go on after a syntax error")
    if command == "parse":
        add("--tree", type=positive, default=1, metavar="N", help="which tree of an ambiguous input to give")
        add("--versus", metavar="METHOD", help="show a second method's steps beside the first")
        add("--steps", action="store_true", help="give every step, in JSON too")
    if command in (DEBUGGER, "check"):
        add("--rules", action="store_true", help="list the rules of a large grammar too")
    if command in ("check", "states"):
        add("--expanded", action="store_true", help="show EBNF and Lark rules as the tables have them")
    if command == "conflicts":
        add("--fixes", action="store_true", help="try fixes, and show those that work")
        add("--all", action="store_true", help="explain every problem, and every cell in full")
        add("--problem", type=positive, metavar="N", help="explain just this problem of the overview")
        add("--since", metavar="OLD", help="only the conflicts that OLD lacks: a file, or else a git revision")
        add("--settled", action="store_true", help="list the cells that precedence settled")
    if command == "fix":
        add("--write", action="store_true", help="save the file, in place of printing it")
        add("--silence", action="store_true", help="where there is no cure, apply fixes that only stop the report")
    if command in ("conflicts", "fix"):
        add("--effort", type=positive, default=1, metavar="N", help="search N times as long")
    _workbench_options(parser, command)
    _dialect_options(parser)
    _text_options(parser)
    if command == "states":
        add("--state", type=natural, metavar="N", help="with --format dot: only this state and its neighbours")
        add("--merged", action="store_true", help="name the LR(1) states that each LALR state merges")
    if command == "draw":
        one = parser.add_mutually_exclusive_group().add_argument
        one("--state", type=natural, metavar="N", help="only this state and its neighbours")
        one("--rule", metavar="NAME", help="this nonterminal's railroad diagram")
    add("--version", action="version", version=f"grammar-tui {__version__}")
    parser.set_defaults(command=command)
    return parser


def parse_arguments(words: Sequence[str]) -> argparse.Namespace:
    joined: list[str] = []
    command = DEBUGGER
    for word in words:
        takes_value = joined and joined[-1].startswith("-") and "=" not in joined[-1] and joined[-1] != "-"
        if joined and joined[-1] in ("--input", "-i", "--empty", "--arrow", "--comment"):
            option = "--input" if joined[-1] == "-i" else joined[-1]
            joined[-1] = (
                f"{option}={word}{' ' * (word == '--')}"  # argparse would take a minus for an option, and drop --
            )
        elif command == DEBUGGER and word in COMMANDS and not takes_value:
            command = word
        else:
            joined.append(word)
    arguments = _parser(command).parse_intermixed_args(joined)
    if spelled := re.fullmatch(r"(?i)(l[lr])\(?([2-9])\)?", arguments.method or ""):
        arguments.method, arguments.k = f"{spelled[1]}k", int(spelled[2])
    return arguments
