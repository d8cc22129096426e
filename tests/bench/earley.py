"""Earley, beside Lark's Earley parser with its basic lexer on tokens, and with its dynamic one on text."""

import lark

from grammar_tui.engine.texts import run_text
from grammar_tui.model.source import Source
from grammar_tui.parsing.trace import RunOptions
from tests.bench.measure import call, row, table
from tests.bench.traces import JSON, text_of
from tests.harness.support import read
from tests.harness.support import run as parse

SUMS = 'start: e\ne: e "+" t | t\nt: t "*" f | f\nf: "(" e ")" | "n"'
CASES = [
    ("JSON", JSON, text_of(5000)),
    ("expressions", SUMS, "+".join(["n*(n+n)"] * 600)),
    ("left-recursive list", 'start: start "x" | "x"', "x" * 5000),
    ("right-recursive list", 'start: "x" start | "x"', "x" * 500),
]


def _dynamic(analysis, text):
    trace = run_text(analysis, "earley", Source("input", text), RunOptions())
    assert trace.accepted
    return len(trace.tokens)


def _on_text():
    table("text", "tokens", "ours, with its tree", "Lark's default", "times as fast")
    for name, grammar, text in CASES:
        analysis, peer = read(grammar, "g.lark"), lark.Lark(grammar)
        ours, size = call(lambda analysis=analysis, text=text: _dynamic(analysis, text))
        theirs, _ = call(lambda peer=peer, text=text: bool(peer.parse(text)), 1)
        row(name, f"{size:,}", f"{ours:.3f} s", f"{theirs:.2f} s", f"{theirs / ours:.1f}")
    table("text, ours alone", "100,000 tokens", "1,000,000 tokens", "times as long")
    for name, grammar, make in (("JSON", JSON, text_of), ("right-recursive list", CASES[3][1], lambda n: "x" * n)):
        analysis, texts = read(grammar, "g.lark"), [make(100_000), make(1_000_000)]
        short, long = (call(lambda a=analysis, text=text: _dynamic(a, text), 1)[0] for text in texts)
        row(name, f"{short:.2f} s", f"{long:.1f} s", f"{long / short:.1f}")


def run(options):
    _on_text()
    table("input", "tokens", "ours, with its tree", "Lark's Earley", "times as fast")
    for name, grammar, text in CASES:
        analysis, peer = read(grammar, "g.lark"), lark.Lark(grammar, parser="earley", lexer="basic")
        ours, trace = call(lambda analysis=analysis, text=text: parse(analysis, "earley", text))
        theirs, _ = call(lambda peer=peer, text=text: bool(peer.parse(text)), 1)
        assert trace.accepted
        row(name, f"{len(trace.tokens):,}", f"{ours:.3f} s", f"{theirs:.2f} s", f"{theirs / ours:.1f}")
    table("ours alone", "10,000 tokens", "100,000 tokens")
    for name, grammar in (("left-recursive list", "L -> L x | x"), ("right-recursive list", "L -> x L | x")):
        analysis = read(grammar)
        row(
            name,
            *(f"{call(lambda n=n, a=analysis: parse(a, 'earley', 'x ' * n), 1)[0]:.2f} s" for n in (10_000, 100_000)),
        )
    seconds, trace = call(lambda: parse(read("E -> E + E | n"), "earley", "+".join("n" * 21)))
    print(f"\n{trace.trees:,} trees of 21 summands are counted in {seconds * 1000:.0f} ms.")
