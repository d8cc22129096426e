"""transform, export, sentences, compare, test and generate."""

import sys

from grammar_tui.cli.output import remark, screen_width, show, show_file, show_json
from grammar_tui.cli.request import Request
from grammar_tui.explain import sentences as language
from grammar_tui.explain.exporting import exported_grammar, transformed_grammar
from grammar_tui.explain.rewriting import precedence_warning
from grammar_tui.model.diagnostics import LimitError
from grammar_tui.model.words import count, visible
from grammar_tui.notation.files.decoding import load_source
from grammar_tui.notation.registry import notation_of
from grammar_tui.render.changes import step_lines
from grammar_tui.render.conflicts import two_trees
from grammar_tui.render.export import descent
from grammar_tui.render.lines import Piece
from grammar_tui.render.reasons import reason_lines
from grammar_tui.transform import catalogue

_UNSURE = "no ambiguous sentence was found within the budget, and the grammar is not shown to have none"


def _give(request: Request, text: str, key: str, **more: object) -> int:
    if request.json:
        show_json({key: text, **more})
    else:
        show_file(text)
    return 0


def transform(request: Request) -> int:
    arguments, old = request.arguments, request.analysis.written
    names = getattr(arguments, "names", [])
    new, steps = catalogue.transform(old, names, getattr(arguments, "only", None))
    if getattr(arguments, "steps", False):
        show(step_lines(steps, screen_width()), sys.stderr)
    if names and (doubt := precedence_warning(request.analysis, new)):
        remark(doubt, "warning")
    notation = arguments.to or notation_of(old).printed_as
    if names:
        text = transformed_grammar(request.analysis, new, notation)
    else:
        text = exported_grammar(request.analysis, request.method, notation)
    return _give(request, text, "grammar", steps=[step._asdict() for step in steps])


export = transform  # with no step


def generate(request: Request) -> int:
    try:
        return _give(request, "\n".join(descent.generate(request.analysis).lines), "code")
    except descent.NotLL1 as error:
        remark(str(error), "error")
        if request.json:
            show_json({"code": None, "reason": str(error)})
        return 1


def sentences(request: Request) -> int:
    analysis, arguments = request.analysis, request.arguments
    if arguments.ambiguous:
        return (_passed_over if analysis.grammar.run_method == "allstar" else _ambiguous)(request)
    seed = (arguments.seed or 0) if arguments.random or arguments.seed is not None else None
    found = language.sentences(analysis, arguments.count, arguments.length, seed)
    if request.json:
        show_json({"sentences": [[analysis.grammar.names[t] for t in sentence] for sentence in found]})
    else:
        show([Piece(analysis.names.write(sentence) or "ε")] for sentence in found)
    return 0


def _ambiguous(request: Request) -> int:
    bare, found, sure = language.ambiguous_sentence(request.analysis)
    if not sure:
        raise LimitError(_UNSURE)
    examples = found.examples if found else []
    if request.json:
        tokens = [bare.grammar.names[t] for t in examples[0].tokens] if examples else None
        show_json({"ambiguous": bool(examples), "sentence": tokens, "derivations": [e.derivation for e in examples]})
    elif examples:
        show(
            [
                [Piece(f"ambiguous: {bare.grammar.spell(examples[0].tokens)}")],
                *two_trees(bare.grammar, examples, screen_width(), False),
            ]
        )
    else:
        show([[Piece("unambiguous, since an LR table of it has no conflict")]])
    return int(bool(examples))


def _passed_over(request: Request) -> int:
    grammar, (found, sure) = request.analysis.grammar, language.passed_over(request.analysis)
    if not sure:
        raise LimitError(_UNSURE)
    if request.json:
        tokens = [grammar.names[t] for t in found.tokens] if found else None
        show_json({"ambiguous": bool(found), "sentence": tokens, "derivations": found.derivations if found else []})
    elif found:
        show([[Piece(f"ambiguous: {grammar.spell(found.tokens)}")]])
        show(reason_lines(grammar, found.reasons, screen_width()))
    else:
        show([[Piece("unambiguous, since an LR table of it has no conflict that the order of operators leaves open")]])
    return int(bool(found))


def compare(request: Request) -> int:
    pair = (request.analysis, request.read(request.arguments.other))
    found, words = language.compared(*pair, request.arguments.length)
    if request.json:
        owner, differ = pair[found.side], found.witness is not None
        sentence = None if found.witness is None else [owner.grammar.names[t] for t in found.witness]
        show_json(
            {
                "equal": not differ,
                "length": found.length,
                "sentence": sentence,
                "only_in": "AB"[found.side] if differ else None,
            }
        )
    else:
        show([[Piece(visible(words))]])
    return int(found.witness is not None)


def test(request: Request) -> int:
    suite = load_source(request.arguments.suite, request.arguments.encoding)
    cases = language.run_suite(request.analysis, request.method, suite)
    failed = [case for case in cases if case.accepted != case.expected]
    lines: dict[str, int] = {}  # a note on the lexer comes with every input, and is given once
    for case in cases:
        for note in case.notes:
            lines[note] = 0 if note in lines and not case.by_name else case.line
    notes = [(case.line, note) for case in cases for note in case.notes if case.by_name or lines[note] == case.line]
    for note in (note for note, line in lines.items() if not line):
        remark(note)
    for line, note in notes:
        remark(f"{suite.name}:{line}: {note}")
    if request.json:
        noted = [{"line": line, "message": note} for line, note in notes]
        show_json({"passed": len(cases) - len(failed), "failed": [case._asdict() for case in failed], "notes": noted})
    else:
        for case in failed:
            verdict = "accepted" if case.accepted else "rejected"
            show([[Piece(visible(f"{suite.name}:{case.line}: wrongly {verdict}: "), "bad"), Piece(visible(case.text))]])
        show([[Piece(f"{len(cases) - len(failed):,} of {count(len(cases), 'input')} as expected")]])
    return int(bool(failed))
