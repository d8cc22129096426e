"""Other generators' largest published files, beside their own tools."""

from pathlib import Path
from tempfile import TemporaryDirectory

from grammar_tui.notation.python.code.parsing import _parsed
from tests.bench.measure import call, process, row, table
from tests.generators.python_files import counts_of, tool_name
from tests.harness.support import read_file
from tests.harness.terminal import COMMAND


def menhir(options):
    """Menhir also writes its parser."""
    table(
        "grammar",
        "size",
        "`check --method lalr`",
        "`menhir --lalr --table`",
        "`check --method ielr`",
        "`menhir --table`",
    )
    for name in ("wasm", "spectec"):
        path = Path(options.originals or ".", f"{name}.mly").resolve()
        if not path.exists():
            row(name, f"needs {name}.mly in the folder of --originals", *"----")
            continue
        analysis = read_file(path)
        size = f"{len(analysis.grammar.rules) - 1:,} rules, {analysis.verdict('lalr').counts['states']:,} states"
        with TemporaryDirectory() as folder:
            theirs = ["menhir", "--table", "--base", Path(folder, "parser"), path]
            lalr, default = (process(COMMAND, "check", path, "--method", method) for method in ("lalr", "ielr"))
            row(name, size, lalr, process(*theirs, "--lalr"), default, process(*theirs))


def sly_table(grammar):
    """SLY's own builder on our reading of the rules, so that the file is not run."""
    from sly import yacc

    theirs = yacc.Grammar([tool_name(grammar, terminal) for terminal in grammar.terminals])
    for level in grammar.precedences:
        theirs.set_precedence(level.label.strip("'"), level.associativity, level.level)
    for rule in grammar.rules[1:]:
        words = [tool_name(grammar, symbol) for symbol in rule.rhs] + (["%prec", rule.prec.label] if rule.prec else [])
        theirs.add_production(grammar.names[rule.lhs], words, None, "", rule.line)
    theirs.set_start(grammar.names[grammar.start])
    return yacc.LRTable(theirs)


def sly(options):
    """SLY's time is that of its table builder alone. Ours is also given with the start of Python."""
    table("grammar", "size", "read and LALR(1)", "`check --method lalr`", "SLY's builder", "ratios")
    if not options.mindsdb:
        row("mindsdb", "needs --mindsdb", *"----")
        return

    def ours():
        _parsed.cache_clear()
        found = read_file(options.mindsdb).lr_table("lalr")
        return found, counts_of(found)

    seconds, (own, counts) = call(ours, 5)
    whole = process(COMMAND, "check", options.mindsdb, "--method", "lalr")
    theirs, built = call(lambda: sly_table(own.grammar))
    assert counts == (len(built.lr_action), len(built.sr_conflicts), len(built.rr_conflicts))
    size = f"{len(own.grammar.rules) - 1:,} rules, {own.size:,} states"
    ratios = f"{theirs / seconds:.0f}×, {theirs / whole.seconds:.0f}×"
    row("mindsdb", size, f"{seconds:.2f} s", whole, f"{theirs:.2f} s", ratios)


def run(options):
    sly(options)
    menhir(options)
