"""The grammars of antlr/grammars-v4 that have examples and no code, and ANTLR's answers for them."""

import json
import re
from pathlib import Path
from typing import NamedTuple

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.notation.antlr.syntax.family import load_family
from grammar_tui.notation.antlr.syntax.reader import read_file
from grammar_tui.notation.antlr.syntax.tree import Code, Ref, elements_in, option
from grammar_tui.notation.files.decoding import load_source
from tests.oracles.antlr import Job, run_jobs

MOST_EXAMPLES = 5
LARGEST_EXAMPLE = 10_000  # bytes; a grammar with none so small gets its smallest


class Case(NamedTuple):
    name: str  # its folder in the checkout
    grammar: str
    lexer: str
    start: str
    examples: list
    answers: list  # the file of ANTLR's answer for each example
    fault: str = ""  # ours, in reading it


def _said(folder, file, tag):
    text = (folder / file).read_text("utf-8", "replace") if (folder / file).exists() else ""
    return re.findall(rf"<{tag}>\s*([^<]+?)\s*</", re.sub(r"(?s)<!--.*?-->", "", text))


def _examples(folder):
    """Spread evenly over the small ones, in the order of their names."""
    pattern = [*_said(folder, "desc.xml", "inputs"), "examples"][0]
    paths = folder.glob(pattern) if "*" in pattern else (folder / pattern).rglob("*")
    paths = [path for path in sorted(paths) if path.is_file() and path.suffix not in (".tree", ".errors", ".trq")]
    paths = [path for path in paths if not Path(f"{path}.errors").exists() and path.name.lower() != "readme.md"]
    small = [path for path in paths if path.stat().st_size <= LARGEST_EXAMPLE]
    count = min(MOST_EXAMPLES, len(small))
    return [small[n * len(small) // count] for n in range(count)] or sorted(paths, key=lambda p: p.stat().st_size)[:1]


def _has_code(file):
    elements = (element for rule in file.rules for element in elements_in(rule.alternatives))
    return option(file.options, "superClass") or any(isinstance(element.atom, Code) for element in elements)


def _start(folder, rules):
    named = [*_said(folder, "desc.xml", "entry-point"), *_said(folder, "pom.xml", "entryPoint")]
    for rule in rules.values():
        atoms = [element.atom for element in elements_in(rule.alternatives)]
        named += [rule.name] * any(isinstance(atom, Ref) and atom.name == "EOF" for atom in atoms)
    return next(name for name in [*named, *rules] if name in rules)


def _case(folder, name, cache):
    examples = _examples(folder)
    files = [read_file(load_source(str(path))) for path in sorted(folder.glob("*.g4"))]
    if not examples or not files or any(map(_has_code, files)):
        return None
    imported = {name.text for file in files for name in file.imports}
    wanted = [*_said(folder, "desc.xml", "grammar-name"), *_said(folder, "pom.xml", "grammarName"), ""][0]
    tops = [file for file in files if file.kind != "lexer" and file.name.text not in imported]
    top = min(tops, key=lambda file: (file.name.text not in (wanted, f"{wanted}Parser"), -len(file.rules)))
    family = load_family(top.source)
    lexer = family.lexer.root.source.path if family.lexer and family.lexer.root.kind == "lexer" else ""
    answers = [str(cache / f"{name}/{path.relative_to(folder)}.json".replace("/", "__")) for path in examples]
    return Case(name, top.source.path, lexer, _start(folder, family.parser.rules), [*map(str, examples)], answers)


def cases(checkout, cache):
    """They are listed in the cache too, as index.json."""
    found = []
    for folder in sorted(path.parent for path in checkout.rglob("desc.xml")):
        name = folder.relative_to(checkout).as_posix()
        try:
            found.append(_case(folder, name, cache))
        except GrammarTuiError as error:
            found.append(Case(name, "", "", "", [], [], str(error)))
    found = [case for case in found if case]
    cache.mkdir(parents=True, exist_ok=True)
    (cache / "index.json").write_text(json.dumps([case._asdict() for case in found], indent=1))
    return found


def ask_antlr(found):
    jobs = [
        Job(Path(answer), case.lexer, case.grammar, case.start, example)
        for case in found
        for example, answer in zip(case.examples, case.answers, strict=True)
    ]
    if jobs := [job for job in jobs if not job.answer.exists()]:
        run_jobs(jobs)
