"""Building tables, beside Bison and Lark's LALR builder."""

import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.bench.measure import process, row, table
from tests.harness.support import CORPUS, read_file
from tests.harness.terminal import COMMAND


def grammar_file(name, originals):
    original = originals and Path(originals, f"{name}.y")
    return original if original and original.exists() else CORPUS / "yacc" / f"{name}.y"


def lark_builder(path):
    """Prints the seconds that Lark's builder alone takes on the same rules."""
    from lark.common import ParserConf
    from lark.grammar import NonTerminal, Rule, RuleOptions, Terminal
    from lark.parsers.lalr_analysis import LALR_Analyzer

    grammar = read_file(path).grammar
    symbols = [(Terminal if grammar.is_terminal(n) else NonTerminal)(f"s{n}") for n in range(len(grammar.symbols))]
    # Priorities keep Lark from refusing the conflicts that yacc's precedence would settle.
    rules = [
        Rule(symbols[r.lhs], [symbols[s] for s in r.rhs], options=RuleOptions(priority=-r.number))
        for r in grammar.rules[1:]
    ]
    start = time.perf_counter()
    LALR_Analyzer(ParserConf(rules, {}, [f"s{grammar.start}"])).compute_lalr()
    return time.perf_counter() - start


def run(options):
    with TemporaryDirectory() as folder:
        table(
            "grammar",
            "size",
            "`check --method lalr`",
            "`bison -o`",
            "ratio",
            "`bison -fsyntax-only`",
            "ratio",
            "Lark's builder",
        )
        for name in ("c11", "php", "mruby", "postgres"):
            path = grammar_file(name, options.originals).resolve()
            ours = process(COMMAND, "check", path, "--method", "lalr")
            full = process("bison", "-Wnone", "-o", "out.c", path, cwd=folder)
            bare = process("bison", "-Wnone", "-fsyntax-only", path, cwd=folder)
            record = Path(folder, "seconds")
            memory = process(sys.executable, "-m", __name__, path, record, runs=1).megabytes
            ratios = [f"{ours.seconds / peer.seconds:.2f}" for peer in (full, bare)]
            lark = f"{float(record.read_text()):.2f} s, {memory:.0f} MB"
            row(
                name,
                f"{path.stat().st_size // 1000} KB",
                ours,
                f"{full.seconds:.2f} s",
                ratios[0],
                f"{bare.seconds:.2f} s",
                ratios[1],
                lark,
            )
        table("job", "ours", "peer", "ratio")
        ielr = process(COMMAND, "check", path, "--method", "ielr", runs=3)
        peer = process("bison", "-Wnone", "-Flr.type=ielr", "-o", "out.c", path, runs=3, cwd=folder)
        row("IELR(1), postgres", ielr, f"Bison's IELR, {peer.seconds:.2f} s", f"{ielr.seconds / peer.seconds:.2f}")
        lr1 = process(COMMAND, "check", grammar_file("php", options.originals), "--method", "lr1", runs=3)
        row(
            "canonical LR(1), php",
            lr1,
            f"our LALR of postgres, {ours.seconds:.2f} s",
            f"{lr1.seconds / ours.seconds:.2f}",
        )


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(str(lark_builder(sys.argv[1])))
