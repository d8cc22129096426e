"""What a program can rely on, as plain data.

To record a release, run this file from that release's folder: `PYTHONPATH=. python PATH/surface.py > released.json`.
"""

import inspect
import io
import json
import re
import shlex
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import grammar_tui
from grammar_tui.__main__ import main
from grammar_tui.cli import arguments
from grammar_tui.engine.methods import METHODS

RUNS = """\
check useless.bnf
check ambiguous.bnf
check expr.bnf -m ll1
classify lr0.bnf
sets nullable.bnf
table lalr.bnf -m slr
table lr0.bnf
table ll1.bnf -m ll1
table operator.bnf -m operator
states lalr.bnf --merged
parse expr.bnf -i 'id + id' --steps
parse expr.bnf -i 'id + * id' --recover repair
parse ll1.bnf -m ll1 --steps
parse sums.bnf -m earley
conflicts dangling_else.bnf --fixes
conflicts precedence.bnf --settled
conflicts dangling_else.bnf -m ll1
transform expr.bnf left-recursion --steps
export expr.bnf --to yacc
sentences expr.bnf -n 2
sentences ambiguous.bnf --ambiguous
compare expr.bnf expr.bnf --length 3
compare expr.bnf lr0.bnf --length 3
test expr.bnf docs/expr.suite
test lr0.bnf docs/expr.suite
generate ll1.bnf
generate ambiguous.bnf
check missing.bnf
check expr.bnf --no-such-option
table expr.bnf -m lr1 --max-states 2
""".splitlines()


def signature(function):
    """A positional parameter is listed by place and name. A default follows its name."""
    found = []
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        ways = {"POSITIONAL_ONLY": [place], "POSITIONAL_OR_KEYWORD": [place, "keyword"], "KEYWORD_ONLY": ["keyword"]}
        for way in ways.get(parameter.kind.name, []):
            found.append(f"{way} {parameter.name}")
        if parameter.default is not parameter.empty:
            found.append(f"{parameter.name}={parameter.default!r}")
        elif parameter.kind.name in ways:
            found.append(f"needs {parameter.name}")
    return found


def api():
    found = {}
    for name in grammar_tui.__all__:
        value = getattr(grammar_tui, name)
        if inspect.isclass(value):
            found[name] = [f"is {base.__name__}" for base in value.__mro__]
            if not issubclass(value, Exception):
                methods = inspect.getmembers(value, inspect.isfunction)
                found |= {f"{name}.{key}": signature(method) for key, method in methods if not key.startswith("_")}
        else:
            found[name] = signature(value) if callable(value) else [type(value).__name__]
    return found


def options():
    found = {}
    for command in (arguments.DEBUGGER, *arguments.COMMANDS):
        facts = found[command] = []
        actions = arguments._parser(command)._actions
        for place, action in enumerate(action for action in actions if not action.option_strings):
            facts.append(f"needs {place}" if action.required else f"takes {place}")
        for action in actions:
            for flag in action.option_strings:
                facts.append(flag if action.nargs == 0 else f"{flag} VALUE")
                facts += [f"{flag} {choice}" for choice in action.choices or ()]
                facts += [f"needs {flag}"] * action.required
    return found


def shape(value, path=""):
    """Each path to a value, with its type. The items of a list share a path, and so do numbered keys."""
    if isinstance(value, dict) and value:
        return {
            fact for key, inner in value.items() for fact in shape(inner, f"{path}.{'#' if key.isdigit() else key}")
        }
    if isinstance(value, list) and value:
        return {fact for inner in value for fact in shape(inner, f"{path}[]")}
    return {f"{path} {type(value).__name__}"}


def containers(facts):
    """An empty list or object of the release may be filled today."""
    return {
        f"{fact[: step.start()]} {'dict' if step[0] == '.' else 'list'}"
        for fact in facts
        for step in re.finditer(r"\.|\[\]", fact)
    }


def run(line):
    out = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with redirect_stdout(out), redirect_stderr(io.StringIO()):
        try:
            status = main([*shlex.split(line), "--format", "json"])
        except SystemExit as stop:
            status = stop.code
    printed = out.buffer.getvalue()
    return [f"exit {status}", *sorted(shape(json.loads(printed)) if printed else ())]


def keys():
    tables = re.findall(r"(?ms)^\| key \|(.*?)\n\n", Path("docs/keys.md").read_text("utf-8"))
    return [key for table in tables for key in re.findall(r"(?m)^\| `(.+?)` \|", table)]


def rules(grammar):
    checked = grammar.check("lr0")
    return [checked["start"], *(" ".join([rule["lhs"], "->", *rule["rhs"]]) for rule in checked["rules"])]


def record():
    samples = {path.name: path for path in sorted(Path("sample_grammars").iterdir())}
    return {
        "api": api(),
        "options": options(),
        "runs": {line: run(line) for line in RUNS},
        "samples": {name: path.read_text("utf-8") for name, path in samples.items()},
        "rules": {name: rules(grammar_tui.load(path)) for name, path in samples.items()},
        "words": {"methods": list(METHODS), "steps": arguments._STEPS.split(), "keys": keys()},
        "files": {
            "expr.suite": Path("docs/expr.suite").read_text("utf-8"),
            "settings.json": '{"version": 1, "theme": "textual-light"}',
        },
    }


if __name__ == "__main__":
    parts = (
        f'"{part}": {{\n' + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items()) + "\n}"
        for part, entries in record().items()
    )
    sys.stdout.write("{\n" + ",\n".join(parts) + "\n}\n")
