"""A program written against release 0.1.0 keeps working. Additions pass, and removals and renamings fail.

The record was made by surface.py from that release. Never make it again from later code.
"""

import json

import pytest

import grammar_tui
from tests.harness.driver import debug
from tests.harness.support import ROOT
from tests.release import surface

RELEASED = json.loads((ROOT / "tests" / "cases" / "released.json").read_text("utf-8"))


def needs(facts):
    return {fact for fact in facts if fact.startswith("needs ")}


@pytest.mark.parametrize(("part", "read"), [("api", surface.api), ("options", surface.options)])
def test_nothing_is_lost_or_newly_required(part, read):
    today = read()
    for name, facts in RELEASED[part].items():
        assert name in today
        assert set(facts) - needs(facts) <= set(today[name]), name
        assert needs(today[name]) <= needs(facts), name


def test_a_fault_tells_its_place():
    with pytest.raises(grammar_tui.SourceError) as caught:
        grammar_tui.loads("S -> a", notation="lark")
    assert [type(getattr(caught.value, name)) for name in ("line", "column", "message")] == [int, int, str]


@pytest.mark.parametrize("line", RELEASED["runs"])
def test_exit_codes_and_json(line, monkeypatch):
    monkeypatch.chdir(ROOT)
    today = set(surface.run(line))
    assert set(RELEASED["runs"][line]) - today - surface.containers(today) == set()


@pytest.mark.parametrize("method", RELEASED["words"]["methods"])
def test_methods(cli, method):
    assert cli("check", "--method", method, grammar="S -> a")[0] == 0


@pytest.mark.parametrize("step", RELEASED["words"]["steps"])
def test_rewriting_steps(cli, step):
    assert cli("transform", "expr.bnf", step)[0] == 0


def test_keys(monkeypatch):
    monkeypatch.chdir(ROOT)
    assert set(RELEASED["words"]["keys"]) - set(surface.keys()) == set()


async def test_settings(tmp_path):
    folder = tmp_path / "config" / "grammar-tui"
    folder.mkdir(parents=True)
    (folder / "settings.json").write_text(RELEASED["files"]["settings.json"], "utf-8")
    async with debug("lr0.bnf") as ui:
        assert ui.app.theme == "textual-light"


@pytest.mark.parametrize("name", RELEASED["samples"])
def test_grammar_files_give_the_same_rules(tmp_path, name):
    (tmp_path / name).write_text(RELEASED["samples"][name], "utf-8")
    assert surface.rules(grammar_tui.load(tmp_path / name)) == RELEASED["rules"][name]
    assert surface.rules(grammar_tui.load(ROOT / "sample_grammars" / name)) == RELEASED["rules"][name]


def test_a_suite_file(cli, tmp_path):
    (tmp_path / "expr.suite").write_text(RELEASED["files"]["expr.suite"], "utf-8")
    status, out, _ = cli("test", tmp_path / "expr.suite", "--format", "json", grammar=RELEASED["samples"]["expr.bnf"])
    assert (status, json.loads(out)["passed"], json.loads(out)["failed"]) == (0, 4, [])
