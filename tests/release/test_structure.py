"""The shape of the code: no import circle, no crowded folder, and no notation's name tested outside `notation`."""

import ast
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

from grammar_tui.cli import arguments
from tests.harness.support import ROOT

MOST_MODULES = 16
PACKAGE = ROOT / "grammar_tui"
NAMES = set(arguments._parser("check")._option_string_actions["--notation"].choices)


@pytest.fixture(scope="module")
def trees():
    return {path.relative_to(ROOT): ast.parse(path.read_text("utf-8")) for path in sorted(PACKAGE.rglob("*.py"))}


def imports(tree, package, modules):
    """All but those inside functions, which wait until they are called."""
    stack = [tree]
    while stack:
        node = stack.pop()
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = package[: len(package) + 1 - node.level] if node.level else ()
            source = ".".join(filter(None, [*above, node.module]))
            yield from (inner if (inner := f"{source}.{alias.name}") in modules else source for alias in node.names)
        elif not isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            stack += ast.iter_child_nodes(node)


def circle(trees):
    paths = {".".join(path.with_suffix("").parts).removesuffix(".__init__"): path for path in trees}
    graph = {module: sorted(imports(trees[path], path.parent.parts, paths)) for module, path in paths.items()}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1][::-1]
    return []


def is_name(node):
    if isinstance(node, ast.Tuple | ast.List | ast.Set):
        return any(map(is_name, node.elts))
    return isinstance(node, ast.Constant) and node.value in NAMES


def name_comparisons(tree):
    return [
        node.lineno
        for node in ast.walk(tree)
        if (isinstance(node, ast.Compare) and any(map(is_name, [node.left, *node.comparators])))
        or (isinstance(node, ast.MatchValue) and is_name(node.value))
    ]


def test_no_import_circle(trees):
    found = circle(trees)
    assert not found, " imports ".join(found)


def test_no_folder_is_crowded():
    paths = [*PACKAGE.rglob("*.py"), *(ROOT / "tests").rglob("*.py")]
    sizes = Counter(str(path.parent.relative_to(ROOT)) for path in paths if path.stem != "__init__")
    assert {folder: size for folder, size in sizes.items() if size > MOST_MODULES} == {}


def test_only_notation_tests_a_notations_name(trees):
    outside = {path: tree for path, tree in trees.items() if path.parts[1] != "notation"}
    found = [f"{path}:{line}" for path, tree in outside.items() for line in name_comparisons(tree)]
    assert not found, " ".join(found)


@pytest.mark.parametrize(
    ("back", "found"),
    [
        ("import p.a", True),
        ("from . import a", True),
        ("if TYPE_CHECKING:\n  from p.a import A", True),
        ("def f():\n  import p.a", False),
    ],
)
def test_a_circle_is_seen(back, found):
    assert bool(circle({Path("p/a.py"): ast.parse("from p.b import B"), Path("p/b.py"): ast.parse(back)})) == found


@pytest.mark.parametrize("code", ["n == 'yacc'", "n not in ('bnf', 'lark')", "match n:\n  case 'yacc': pass"])
def test_a_comparison_is_seen(code):
    assert name_comparisons(ast.parse(code))
