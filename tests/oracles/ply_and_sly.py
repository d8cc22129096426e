"""The real PLY and SLY, run on files that the tests wrote."""

import importlib.util
import io
import sys
from contextlib import contextmanager, redirect_stderr
from itertools import count
from typing import NamedTuple
from unittest.mock import patch

from tests.harness.support import needs

needs_tools = needs(importlib.util.find_spec("ply") and importlib.util.find_spec("sly"), "PLY and SLY")
_numbers = count()


class Built(NamedTuple):
    rules: list  # each a left side and a list of symbols
    actions: list  # for each state, by token: a state, a rule's negative, or 0 to accept
    gotos: list
    shift_reduce: int
    reduce_reduce: int
    lookaheads: dict  # by state and rule


@contextmanager
def loaded(path):
    """The module, with its folder on the path."""
    import sly

    name, before = f"under_test_{next(_numbers)}", set(sys.modules)
    module = sys.modules[name] = importlib.util.module_from_spec(importlib.util.spec_from_file_location(name, path))
    try:
        with patch.object(sys, "path", [str(path.parent), *sys.path]), patch.object(sys, "dont_write_bytecode", True):
            with redirect_stderr(io.StringIO()), patch.object(sly.Parser.log, "f", io.StringIO()):
                exec(compile(path.read_text("utf-8"), str(path), "exec"), vars(module))
            yield module
    finally:
        for other in set(sys.modules) - before:
            if str(getattr(sys.modules[other], "__file__", "")).startswith(str(path.parent)):
                del sys.modules[other]


def _built(table, productions):
    states = range(len(table.lr_action))
    complete = ((p.number, p.lr_items[-1]) for p in productions[1:] if p.lr_items)
    return Built(
        [(p.name, list(p.prod)) for p in productions[1:]],
        [{token: code for token, code in table.lr_action[state].items() if code is not None} for state in states],
        [table.lr_goto[state] for state in states],
        len(table.sr_conflicts),
        len(table.rr_conflicts),
        {(state, number): set(own) for number, item in complete for state, own in item.lookaheads.items()},
    )


def ply_parser(module):
    """With its table."""
    from ply import yacc

    tables, build = [], yacc.LRGeneratedTable
    with patch.object(yacc, "LRGeneratedTable", lambda *given: tables.append(build(*given)) or tables[-1]):
        owner = module.Parser() if hasattr(module, "Parser") else module
        options = {"tabmodule": "no_such_table", "outputdir": ".", "errorlog": yacc.NullLogger()}
        parser = yacc.yacc(module=owner, debug=False, write_tables=False, **options)
    return parser, _built(tables[0], tables[0].grammar.Productions)


def sly_class(module, base):
    return next(own for own in vars(module).values() if isinstance(own, type) and base in own.__mro__[1:])


def built(path, tool):
    """Raises the tool's own error for a file that it refuses."""
    import sly

    with loaded(path) as module:
        if tool == "ply":
            return ply_parser(module)[1]
        made = sly_class(module, sly.Parser)
        return _built(made._lrtable, made._grammar.Productions)


def lexer_of(module, tool):
    """A function from a text to its tokens."""
    import sly
    from ply import lex

    if tool == "sly":
        return sly_class(module, sly.Lexer)().tokenize
    lexer = getattr(module, "lexer", None) or lex.lex(module=module, errorlog=lex.NullLogger())
    return lambda text: lexer.input(text) or lexer


def tokens(path, tool, text):
    """The type and the start of each."""
    with loaded(path) as module:
        return [(t.type, t.index if tool == "sly" else t.lexpos) for t in lexer_of(module, tool)(text)]


def values(path, tool, texts):
    """What the file's actions make of each text."""
    import sly

    with loaded(path) as module:
        if tool == "sly":
            return [sly_class(module, sly.Parser)().parse(lexer_of(module, tool)(text)) for text in texts]
        parser = ply_parser(module)[0]
        return [parser.parse(lexer=lexer_of(module, tool)(text)) for text in texts]
