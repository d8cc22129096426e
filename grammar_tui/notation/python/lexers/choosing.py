"""Which lexer cuts a grammar's text: of those in a file and its imports, the one that makes most of its tokens."""

from collections.abc import Callable, Iterator

from grammar_tui.lexing.lexer import Lexer, Setting
from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.model.grammar import Grammar
from grammar_tui.model.source import Source
from grammar_tui.notation.python.code.program import Program
from grammar_tui.notation.python.code.statements import strings
from grammar_tui.notation.python.code.values import Class, Scope, Unknown
from grammar_tui.notation.python.lexers.lexer import PythonLexer
from grammar_tui.notation.python.lexers.rules import PlyRules, Rules, SlyRules


def own_lexer(setting: Setting, fallback: Callable[[Setting], Lexer]) -> Lexer:
    if found := _lexer_in(setting.grammar.source, setting):
        return found
    lexer = fallback(setting)
    lexer.notes.insert(0, "No lexer is found in the file or its imports; --lexer names one.")
    return lexer


def module_lexer(source: Source, setting: Setting) -> Lexer:
    if found := _lexer_in(source, setting):
        return found
    raise GrammarTuiError(f"{source.name}: has neither PLY's t_ rules nor a Lexer class of SLY")


def _lexer_in(source: Source, setting: Setting) -> Lexer | None:
    def read() -> Rules | None:
        return _best(Program(source, setting.grammar.settings.import_paths), setting.grammar)

    rules = read()
    return PythonLexer(setting, rules, lambda: read() or rules) if rules else None


def _best(program: Program, grammar: Grammar) -> Rules | None:
    wanted = {grammar.names[terminal] for terminal in grammar.terminals}

    def fit(rules: Rules) -> tuple[int, int]:
        made = {rule.token for rule in rules.states[rules.start].rules}
        return len(wanted & {*strings(program.get(rules.space, "tokens"))[0], *made}), len(wanted & made)

    found = list(_lexers(program, program.main))
    if not any(fit(rules)[0] * 2 > len(wanted) for rules in found):
        for lazy in list(program.imported):
            program.settled(lazy)
        others = [module for module in program.modules.values() if module and module is not program.main]
        found += [rules for module in others for rules in _lexers(program, module)]
    return max(found, key=fit, default=None)


def _lexers(program: Program, module: Scope) -> Iterator[Rules]:
    for space in program.namespaces(module, "t_"):
        # After `from lexer import *`, the lexer is still the one that its own module built.
        if any(name.startswith("t_") and name not in module.imports for name in space.names):
            rules = PlyRules(program, space)
            if rules.states[rules.start].rules:
                yield rules
    for made in filter(_is_sly_lexer, program.inner_classes(module)):
        yield SlyRules(program, made)


def _is_sly_lexer(made: Class) -> bool:
    return any(isinstance(base, Unknown) and base.name.endswith("Lexer") for one in made.line for base in one.bases)
