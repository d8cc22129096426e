import compileall
import gc

import pytest

from grammar_tui.__main__ import main
from tests.harness.support import ROOT


def pytest_configure(config):
    """Many tests start the program, which would compile itself each time where Python writes no bytecode."""
    if not hasattr(config, "workerinput"):
        compileall.compile_dir(ROOT / "grammar_tui", quiet=2)


def pytest_collection_finish():
    """What is loaded by now stays to the end, so the collector need not scan it again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def own_config(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    # As over SSH, where the developer's own clipboard is left alone.
    monkeypatch.setenv("SSH_CONNECTION", "none")
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(autouse=True)
def every_fix_reads_back(monkeypatch):
    """A user is told of one that does not, and still gets the others. A test must fail."""

    def fail(candidate, fault):
        pytest.fail(f"{candidate.title}: {fault}\n{candidate.text}")

    monkeypatch.setattr("grammar_tui.explain.fixes.trial.misread", fail)


@pytest.fixture
def cli(capsys, tmp_path):
    """Runs a command in this process, and gives its status, output and errors."""

    def call(command, *arguments, grammar=None, name="g.bnf"):
        if grammar is not None:
            (tmp_path / name).write_text(grammar, "utf-8")
            arguments = (tmp_path / name, *arguments)
        try:
            status = main([command, *map(str, arguments)])
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        assert "internal error" not in err
        return status, out, err

    return call


@pytest.fixture
def short_searches(monkeypatch):
    """Small budgets, for tests that go through many random grammars."""
    for name, value in {
        "conflicts.lr.PASSES": ((300, 1.5),),
        "conflicts.lr.CANONICAL_STATES": 0,
        "conflicts.deciding.BUDGET": 200,
        "conflicts.effects.BUDGET": 2000,
        "conflicts.effects.MOST_CELLS": 6,
        "conflicts.effects.MOST_TRIED": 12,
        "fixes.trial.COMPARISON_BUDGET": 5000,
        "fixes.search.LOCAL_BUDGET": 2500,
        "fixes.edges.MOST_SENTENCES": 300,
        "fixes.probes.MOST_AIMED": 150,
    }.items():
        monkeypatch.setattr(f"grammar_tui.explain.{name}", value)
