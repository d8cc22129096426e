"""Which lexer cuts an ANTLR grammar's text."""

from grammar_tui.lexing.lexer import Lexer, Setting
from grammar_tui.lexing.longest_match import LongestMatch
from grammar_tui.notation.antlr.lexer.lexer import AntlrLexer
from grammar_tui.notation.antlr.syntax.family import load_family
from grammar_tui.notation.flex.choosing import named_lexer
from grammar_tui.notation.flex.files import NO_FILE


def chosen_lexer(setting: Setting) -> Lexer:
    return named_lexer(setting, LongestMatch if setting.options.file == NO_FILE else _own_lexer)


def _own_lexer(setting: Setting) -> Lexer:
    family = load_family(setting.grammar.source, setting.grammar.settings.import_paths)
    return AntlrLexer(setting, family.lexer, family.vocabulary) if family.lexer else LongestMatch(setting)
