"""The grammars of antlr/grammars-v4 on their own examples, beside ANTLR; and T-SQL's start."""

import sys
import time
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir

from grammar_tui.engine.texts import run_text
from grammar_tui.model.diagnostics import GrammarTuiError, LimitError
from grammar_tui.model.grammar import END
from grammar_tui.model.progress import watching
from grammar_tui.notation.files.decoding import load_source
from grammar_tui.parsing.trace import RunOptions
from grammar_tui.render.export.sexp import sexp
from tests.bench.grammars_v4 import LARGEST_EXAMPLE, MOST_EXAMPLES, ask_antlr, cases
from tests.bench.measure import process, row, table
from tests.harness.support import read_file
from tests.harness.terminal import COMMAND
from tests.oracles.antlr import Answer

SECONDS = 60  # for one grammar with its examples
SAME = "ANTLR's tokens and tree on every example"
NO_ANSWER = "ANTLR reports an error on every example"
QUERY = "SELECT a.name, COUNT(*) FROM authors a JOIN books b ON b.author = a.id WHERE b.year > 1990 GROUP BY a.name;\n"


def _difference(analysis, example, answer):
    """Its kind, or None."""
    try:
        text = load_source(example, binary=True)
    except GrammarTuiError:
        return "the example cannot be read"
    trace = run_text(analysis, analysis.grammar.run_method, text, RunOptions())
    if answer.strays or answer.errors:  # its tree comes of recovery, which we do not copy
        return "accepted, where ANTLR reports an error" if trace.accepted else NO_ANSWER
    tokens, names = trace.tokens, analysis.grammar.names
    ours = [token for token in zip(tokens.kinds, tokens.starts, tokens.ends, strict=True) if token[0] != END]
    if [(start, end) for _, start, end in ours] != [(start, end) for _, start, end in answer.tokens] or any(
        kind > 0 and names[kind] != name and name.isidentifier()
        for (kind, _, _), (name, _, _) in zip(ours, answer.tokens, strict=True)
    ):
        return "other tokens"
    if not trace.accepted:
        return "rejected"
    return None if sexp(trace).removesuffix("\n") == answer.tree else "another tree"


def outcome(case):
    """Its kind, and where."""
    answers, due = [Answer.stored(Path(path)) for path in case.answers], time.monotonic() + SECONDS

    def listener(what, done):
        if time.monotonic() > due:
            raise TimeoutError

    if case.fault:
        return "the grammar is refused", case.fault
    if refusals := [answer.refused[0] for answer in answers if answer.refused]:
        return "ANTLR refuses the grammar", refusals[0]
    try:
        with watching(listener):
            analysis, found = read_file(case.grammar, start=case.start), []
            for example, answer in zip(case.examples, answers, strict=True):
                found.append(kind := _difference(analysis, example, answer))
                if kind not in (None, NO_ANSWER):
                    return kind, Path(example).name
    except TimeoutError:
        return f"over {SECONDS} s", ""
    except GrammarTuiError as error:
        return "a limit" if isinstance(error, LimitError) else "the grammar is refused", str(error)
    except Exception as fault:
        return "a crash", repr(fault)
    return SAME if None in found else NO_ANSWER, ""


def sweep(checkout, cache):
    found, kinds = cases(checkout, cache), defaultdict(list)
    ask_antlr(found)
    for case in found:
        kind, where = outcome(case)
        kinds[kind].append(case.name)
        if kind != SAME:
            print(f"{case.name}: {kind}: {where}", file=sys.stderr, flush=True)
    examples = sum(len(case.examples) for case in found)
    print(f"\n{len(found)} grammars with {examples} examples: up to {MOST_EXAMPLES} each, of {LARGEST_EXAMPLE:,} bytes")
    print("at most, or else the smallest. One on which ANTLR reports an error must be rejected.")
    table("outcome", "grammars", "share", "which")
    for kind, names in sorted(kinds.items(), key=lambda pair: -len(pair[1])):
        row(kind, len(names), f"{len(names) / len(found):.1%}", "" if kind == SAME else ", ".join(names))


def start_of_tsql(checkout):
    lexer, parser = (checkout / "sql" / "tsql" / f"TSql{half}.g4" for half in ("Lexer", "Parser"))
    table("grammar", "`parse --format sexp`", "`antlr4-parse -tree`")
    with TemporaryDirectory() as folder:
        text = Path(folder, "query.sql")
        text.write_text(QUERY)
        ours = process(COMMAND, "parse", parser, "--start", "tsql_file", "--input-file", text, "--format", "sexp")
        theirs = process(Path(sys.executable).with_name("antlr4-parse"), lexer, parser, "tsql_file", "-tree", text)
    row("T-SQL, one query", ours, theirs)


def run(options):
    if not options.grammars_v4:
        print("\nThe sweep of ANTLR grammars needs --grammars-v4.")
        return
    checkout = Path(options.grammars_v4).resolve()
    sweep(checkout, Path(options.antlr_cache or Path(gettempdir(), "g4-cache")).resolve())
    start_of_tsql(checkout)
