"""The docs tell the truth, and the program copes with its surroundings."""

import os
import re
import shlex
import subprocess

import pytest

from grammar_tui.notation.files import decoding
from tests import make_tables
from tests.harness.driver import debug
from tests.harness.support import ROOT
from tests.harness.terminal import COMMAND
from tests.make_docs import keys_page

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TEXT = "\n".join(page.read_text("utf-8") for page in PAGES)
COMMANDS = re.findall(r"(?m)^grammar-tui (.*?)(?: +# exit (\d))?$", TEXT)


@pytest.mark.parametrize(("line", "status"), COMMANDS)
def test_the_commands_in_the_docs(cli, monkeypatch, line, status):
    monkeypatch.chdir(ROOT)
    result = cli(*shlex.split(line))
    assert result[0] == int(status or 0)
    assert result[1]


def test_the_python_in_the_docs():
    (code,) = re.findall(r"(?s)```python\n(.*?)```", TEXT)
    assert "assert" in code
    exec(code, {})


def test_the_docs_are_in_step():
    assert (ROOT / "docs" / "keys.md").read_text("utf-8") == keys_page()
    (command,) = re.findall(r"(?m)^python3 .*pytest$", TEXT)
    assert command in (ROOT / ".ci" / "run").read_text()
    assert all(
        (page.parent / link).exists()
        for page in PAGES
        for link in re.findall(r"\]\(([\w/.]+)\)", page.read_text("utf-8"))
    )


@pytest.mark.parametrize("content", [b"", b"\xff\xfe{", b"[1]", b'{"theme": ["x"]}', b'{"theme": "gone"}'])
async def test_the_theme_is_remembered_over_a_damaged_file(tmp_path, content):
    (tmp_path / "config" / "grammar-tui").mkdir(parents=True)
    (tmp_path / "config" / "grammar-tui" / "settings.json").write_bytes(content)
    async with debug("expr.bnf") as ui:
        ui.app.theme = "textual-light"
        await ui.settle()
    async with debug("expr.bnf") as ui:
        assert ui.app.theme == "textual-light"


def test_an_ascii_locale_and_a_closed_pipe():
    plain = os.environ | {"LANG": "C", "LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    done = subprocess.run([COMMAND, "parse", "slr.bnf"], capture_output=True, env=plain)
    assert (done.returncode, b"accepted" in done.stdout) == (0, True)
    done = subprocess.run(["sh", "-c", '"$0" sentences expr.bnf -n 20000 | head -1', COMMAND], capture_output=True)
    assert done.stdout == b"id\n"
    assert b"Traceback" not in done.stderr
    assert b"Broken" not in done.stderr


@pytest.mark.parametrize(
    ("content", "words"), [(b"", "empty"), (b"\0\1\2" * 33, "binary"), (b"S -> a\n" * 30, "limit of")]
)
def test_one_clear_line(cli, tmp_path, monkeypatch, content, words):
    monkeypatch.setattr(decoding, "MAX_FILE_BYTES", 200)
    (tmp_path / "é g.bnf").write_bytes(content)
    status, out, err = cli("check", tmp_path / "é g.bnf")
    assert (status, out, err.count("\n"), words in err) == (2, "", 1, True)


def test_no_group_is_possessive():
    """Before Python 3.11.5, `re` matches those wrongly. An atomic group does the same, and is right."""
    sources = (ROOT / "grammar_tui").rglob("*.py")
    assert [p.name for p in sources if re.search(r"(?<!\\)\)(?:[*+?]|\{[\d,]+\})\+", p.read_text("utf-8"))] == []


@pytest.mark.parametrize("grammar", make_tables.GRAMMARS, ids=lambda path: path.name)
def test_the_tables_built_ahead_are_larks(grammar):
    assert grammar.with_suffix(".json").read_text("utf-8") == make_tables.tables_of(grammar)
