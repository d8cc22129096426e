"""How large a grammar may be. Each limit is many times what published grammars need."""

from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.progress import report
from grammar_tui.model.source import Source

MAX_WORDS = 400_000
MAX_WORD_LENGTH = 10_000
MAX_LARK_CHARACTERS = 1_000_000  # Lark's loader can be neither watched nor stopped
# Sets of symbols are bit masks, so memory grows with the square of these.
MAX_TERMINALS = 20_000
MAX_NONTERMINALS = 50_000


def count_words(words: int) -> None:
    report("words read", words)
    if words > MAX_WORDS:
        raise LimitError(f"the grammar passes the limit of {MAX_WORDS:,} words and marks")


def check_lark_size(source: Source) -> None:
    if len(source.text) > MAX_LARK_CHARACTERS:
        raise LimitError(f"{source.name}: longer than the limit of {MAX_LARK_CHARACTERS:,} characters for Lark")


def check_symbols(grammar: Grammar) -> None:
    for kind, symbols, most in (
        ("terminals", grammar.terminals, MAX_TERMINALS),
        ("nonterminals", grammar.nonterminals, MAX_NONTERMINALS),
    ):
        if len(symbols) > most:
            raise LimitError(f"{grammar.source.name}: passes the limit of {most:,} {kind}, with {len(symbols):,}")
