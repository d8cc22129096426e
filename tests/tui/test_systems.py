"""Windows and macOS, as far as they can be played here: with POSIX calls taken away, or the platform faked."""

import asyncio
import ctypes
import errno
import io
import os
import random
import re
import signal
import stat
import subprocess
import sys
import tempfile
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest

import grammar_tui
from grammar_tui.cli import console, output, run
from grammar_tui.lexing import watchdog
from grammar_tui.lexing.reader import MOST_SLOW_RIVALS
from grammar_tui.lexing.regex_twin import twin
from grammar_tui.model.diagnostics import GrammarTuiError, LimitError
from grammar_tui.model.progress import watching
from grammar_tui.model.source import Source
from grammar_tui.notation.files import saving
from grammar_tui.notation.files.decoding import load_source
from grammar_tui.parsing.trace import RunOptions
from grammar_tui.tui.background import jobs
from grammar_tui.tui.background.runner import Runner
from grammar_tui.tui.state.document import Document
from grammar_tui.tui.system import clipboard, external_editor, paths, programs, signals
from tests.harness.driver import debug
from tests.harness.support import SAMPLES, read, read_file
from tests.harness.terminal import COMMAND, Terminal

posix = pytest.mark.skipif(os.name != "posix", reason="plays the other systems on a POSIX one")
RUNAWAY = "(?:a|aa)+b"  # for both engines


@pytest.fixture
def no_timer(monkeypatch):
    for name in ("setitimer", "SIGVTALRM", "ITIMER_VIRTUAL"):
        monkeypatch.delattr(signal, name, raising=False)


@pytest.fixture
def platform(monkeypatch):
    """Only our own modules are deceived."""

    def fake(name):
        for module in (console, run, clipboard, external_editor, paths, programs):
            monkeypatch.setattr(module, "sys", SimpleNamespace(**vars(sys) | {"platform": name}))

    return fake


@pytest.fixture
def program(tmp_path, monkeypatch):
    """Puts a shell script on an otherwise empty PATH."""
    folder = tmp_path / "Program Files"
    folder.mkdir()
    monkeypatch.setenv("PATH", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    for name in "VISUAL EDITOR PATHEXT DISPLAY WAYLAND_DISPLAY WSL_DISTRO_NAME SSH_CONNECTION SSH_TTY".split():
        monkeypatch.delenv(name, raising=False)

    def install(name, script=""):
        (folder / name).write_text(f"#!/bin/sh\nPATH=/usr/bin:/bin\n{script}\n")
        (folder / name).chmod(0o755)
        return folder / name

    return install


# Regular expressions.

ATOMS = r"""a b i k s ß İ . \w \W \s \S \d \D
    [[:alpha:]] [^[:digit:]] a{e} b{e<=1} a{1i+1d<2} { a{,} [a-z] [^\W\d] [\s\S]
    [^k] [a&&b] [a--b] [\Wk] \b \B ^ $ \A \Z \n \1 (?(1)a|b) (?<=a) (?<!\w) \x1c [^\S\n]""".split()
GROUPS = "(%s) (?:%s) (?i:%s) (?s:%s) (?m:%s) (?a:%s) (?ai:%s) (?-i:%s) (?=%s) (?!%s) (?>%s)".split()
LETTERS = [*"aaabbiIıİkKKsSſßẞ1²٣_ \n\x1c\x85\u0301‿:][{}&-", "a{e}", "a]", "b{e<=1}"]


def random_pattern(chance, depth=2):
    parts = []
    for _ in range(chance.randint(1, 3)):
        nested = depth and chance.random() < 0.35
        part = chance.choice(GROUPS) % random_pattern(chance, depth - 1) if nested else chance.choice(ATOMS)
        parts.append(part + chance.choice(["", "", "", "*", "+", "?", "*?", "{1,2}", "|"]))
    return "".join(parts)


def test_a_pattern_means_the_same_in_both_engines():
    chance, matched = random.Random(1), 0
    for _ in range(1500 * int(os.environ.get("FUZZ", "1"))):
        pattern = chance.choice(["", "", "(?i)", "(?x)"]) + random_pattern(chance)
        try:
            with warnings.catch_warnings(action="ignore"):
                original = re.compile(pattern)
        except re.error:
            continue
        for _ in range(30):
            text = "".join(chance.choices(LETTERS, k=chance.randint(1, 5)))
            at = chance.randrange(len(text))
            expected, found = original.match(text, at), twin(pattern).match(text, at)
            assert (found and found.span()) == (expected and expected.span()), (pattern, text, at)
            matched += bool(expected and expected[0])
    assert matched > 2000


@pytest.mark.parametrize("pattern", [r"\w", r"\s", r"\d", r"(?i)[a-zµ-ǅ]", r"(?i)[^\Wk]"])
def test_a_class_has_the_same_members_in_both_engines(pattern):
    text = "".join(c for c in map(chr, range(0x20000)) if c.isprintable() or c < "\u0100" or c.isspace())
    assert twin(pattern).findall(text) == re.findall(pattern, text)


def test_a_huge_count_is_refused_before_it_fills_the_memory():
    with pytest.raises(LimitError, match="too large"):
        twin("(?:a{60000}){60000}")


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_samples_are_cut_alike_off_the_main_thread(path):
    analysis = read_file(path)
    text = Source("input", analysis.example("lalr"))
    with ThreadPoolExecutor(1) as pool:
        there = pool.submit(read_file(path).input_reader.lexer.cut, text).result()
    here = analysis.input_reader.lexer.cut(text)
    assert (there.kinds, there.ends) == (here.kinds, here.ends)


@pytest.mark.parametrize("lack", ["nothing", "call", "timer", "thread"])
@pytest.mark.parametrize(
    ("name", "grammar", "column"),
    [
        ("g.bnf", f"%token A /{RUNAWAY}/\nS -> A", 3),
        ("g.lark", f'start: A\nA: /{RUNAWAY}/\n%ignore " "', 3),
        ("g.lark", f'start: A | "{"a" * 80}"\nA: /{RUNAWAY}/', 1),  # on the grammar's own keyword
    ],
)
def test_a_runaway_regex_is_stopped_anywhere(monkeypatch, request, lack, name, grammar, column):
    monkeypatch.setattr(watchdog, "MAX_SECONDS_PER_TOKEN", 0.05)
    if lack == "call":
        request.getfixturevalue("no_timer")
    if lack == "timer":
        monkeypatch.setattr(signal, "setitimer", refuse, raising=False)
    analysis, text = read(grammar, name), Source("input", "  " + "a" * 80 + "!b")
    with ThreadPoolExecutor(1) as pool, pytest.raises(grammar_tui.SourceError, match="regular expression") as caught:
        pool.submit(analysis.tokenize, text).result() if lack == "thread" else analysis.tokenize(text)
    assert caught.value.column == column


def refuse(*arguments):
    raise PermissionError(errno.EACCES, "Access is denied")


def test_cutting_literals_reports_progress_without_a_timer(no_timer):
    seen = []
    with watching(lambda what, done: seen.append(done)):
        read("S -> a S | b").input_reader.lexer.cut(Source("input", "a" * 100_000))
    assert len(set(seen)) > 2


async def test_a_runaway_regex_leaves_the_screen_for_the_child(no_timer):
    lane, handed_over = Runner(), asyncio.Event()
    arguments = (read(f"%token A /{RUNAWAY}/\nS -> A"), "lalr", Source("input", "a" * 80 + "!b"), RunOptions())
    call = asyncio.create_task(lane.call(jobs.run, *arguments, patience=0.03, progress=lambda _: handed_over.set()))
    await asyncio.sleep(0)
    try:
        assert handed_over.is_set()
        if os.name == "posix":
            assert os.getpgid(lane._process.pid) != os.getpgrp()  # out of reach of ctrl+c
    finally:
        call.cancel()
        await asyncio.gather(call, return_exceptions=True)
        lane.stop()


@pytest.mark.parametrize("timer", [True, False])
def test_slow_rivals_are_given_up(request, monkeypatch, timer):
    if not timer:
        request.getfixturevalue("no_timer")
    analysis = read(f'start: A+ | "!" B\nA.2: "a"\nB: /{RUNAWAY}/\n', "g.lark")
    tokens, tried, matches = analysis.tokenize(Source("input", "a" * 150)), [], analysis.input_reader.lexer.offers
    monkeypatch.setattr(analysis.input_reader.lexer, "offers", lambda *given: tried.append(1) or matches(*given))
    assert [analysis.input_reader.rivals(tokens, row) for row in range(40)] == [None] * 40
    assert len(tried) == MOST_SLOW_RIVALS
    assert [o[:2] for o in analysis.input_reader.rivals(analysis.tokenize(Source("input", "aab")), 0)] == [
        (3, analysis.grammar.names.index("B"))
    ]


# Streams and paths.


@pytest.mark.parametrize(("system", "status"), [("win32", 141), ("linux", 2)])
def test_a_closed_pipe_is_einval_on_windows(platform, tmp_path, system, status):
    def write():
        raise OSError(errno.EINVAL, "Invalid argument")

    platform(system)
    with open(tmp_path / "out", "w") as run.sys.stdout:
        assert run.guarded(write) == status


def test_an_export_keeps_its_bytes_where_streams_translate(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252", newline="\r\n", write_through=True))
    output.show_file("ε\r\nb\n")
    assert sys.stdout.buffer.getvalue() == "ε\r\nb\n".encode()


def test_the_windows_console_is_opened_for_writing(platform, monkeypatch):
    calls = []
    fake = SimpleNamespace(O_RDWR=os.O_RDWR, open=lambda *a: calls.append(a) or 7, dup2=lambda *a: calls.append(a))
    fake.close = calls.append
    platform("win32")
    monkeypatch.setattr(console, "os", fake)
    console.take_keys_from_terminal()
    assert calls == [("CONIN$", os.O_RDWR), (7, 0), 7]
    fake.open = refuse
    with pytest.raises(GrammarTuiError, match="no terminal"):
        console.take_keys_from_terminal()


@pytest.mark.parametrize("has_mode", [0, 1])
def test_nul_is_no_terminal(platform, monkeypatch, has_mode):
    platform("win32")
    kernel = SimpleNamespace(kernel32=SimpleNamespace(GetConsoleMode=lambda *_: has_mode))
    monkeypatch.setattr(ctypes, "windll", kernel, raising=False)
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(get_osfhandle=int))
    assert console.is_terminal(SimpleNamespace(isatty=lambda: True, fileno=lambda: 1)) == bool(has_mode)


@posix
def test_paths_as_they_are_pasted(platform, tmp_path, monkeypatch):
    (tmp_path / "my g.bnf").write_text("S -> a")
    monkeypatch.setenv("HOME", str(tmp_path))
    assert load_source("~/my g.bnf").path == paths.user_path(f"{tmp_path}/my\\ g.bnf ") == str(tmp_path / "my g.bnf")
    platform("win32")
    assert paths.user_path(r'"C:\new folder\g.y"') == r"C:\new folder\g.y"
    assert paths.file_name("<stdin>") == "stdin"


async def test_a_signal_ends_in_order_without_the_loops_help(monkeypatch):
    def lacking(*arguments):
        raise NotImplementedError

    handlers, ended = {}, []
    monkeypatch.setattr(asyncio.get_running_loop(), "add_signal_handler", lacking)
    monkeypatch.setattr(signals, "signal", SimpleNamespace(SIGINT=2, SIGBREAK=21, signal=handlers.__setitem__))
    signals.end_on_signals(ended.append)
    handlers[21](21, None)
    await asyncio.sleep(0)
    assert (set(handlers), ended) == ({2, 21}, [149])


@posix
def test_the_debugger_runs_with_the_posix_calls_gone(tmp_path):
    gone = "os.nice, os.umask, os.chown, os.fork, signal.setitimer, signal.SIGVTALRM, signal.SIGHUP, signal.SIGQUIT"
    sooner = "from grammar_tui.parsing import watchdog\nwatchdog.MAX_SECONDS_PER_TOKEN = 0.5\n"
    (tmp_path / "sitecustomize.py").write_text(f"import os, signal\ndel {gone}\n{sooner}")  # the child loads it too
    (tmp_path / "g.bnf").write_text(f"%token A /{RUNAWAY}/\nS -> A\n")
    with Terminal([COMMAND, "g.bnf", "--input", "a" * 80 + "!b"], cwd=tmp_path, PYTHONPATH=str(tmp_path)) as terminal:
        terminal.wait_for("parsing…")
        terminal.wait_for("a regular expression passes")
        terminal.send("q")
        assert terminal.finish() == 0


# Saving.


@pytest.fixture
def file(tmp_path):
    (tmp_path / "g.y").write_bytes(b"the old text")
    return tmp_path / "g.y"


@pytest.mark.parametrize("data", [b"new", b"a new and much longer text"])
def test_saving_keeps_hard_links(file, data):
    os.link(file, other := file.with_name("other.y"))
    saving.write_atomically(str(file), data)
    assert (other.read_bytes(), other.samefile(file), len(os.listdir(file.parent))) == (data, True, 2)


def test_saving_a_file_that_another_program_has_open(file, monkeypatch):
    monkeypatch.setattr(os, "replace", refuse)
    saving.write_atomically(str(file), b"new")
    assert (file.read_bytes(), os.listdir(file.parent)) == (b"new", ["g.y"])


@pytest.mark.skipif(not hasattr(os, "geteuid") or os.geteuid(), reason="only root can give a file away")
@pytest.mark.parametrize("may_chown", [True, False])
def test_saving_keeps_the_owner(file, monkeypatch, may_chown):
    os.chown(file, 1234, 5678)
    if not may_chown:
        monkeypatch.setattr(os, "chown", refuse)
    saving.write_atomically(str(file), b"new")
    assert (file.read_bytes(), file.stat().st_uid, file.stat().st_gid) == (b"new", 1234, 5678)


@pytest.mark.parametrize(("failing", "copies"), [({0}, []), ({1}, []), ({1, 2}, [b"new"])])
def test_a_failed_write_loses_nothing(file, monkeypatch, failing, copies):
    os.link(file, file.with_name("other.y"))
    turns = iter(range(3))

    def fsync(handle):
        if next(turns) in failing:
            raise OSError(errno.ENOSPC, "No space left")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(GrammarTuiError, match="no space left") as caught:
        saving.write_atomically(str(file), b"new")
    kept = list(file.parent.glob(".grammar-tui-*"))
    assert (file.read_bytes(), [path.read_bytes() for path in kept]) == (b"the old text", copies)
    assert all(path.name in str(caught.value) for path in kept)


@posix
def test_a_new_file_is_made_like_any_other_and_a_pipe_is_left_alone(file, monkeypatch):
    monkeypatch.delattr(os, "umask")
    saving.write_atomically(str(new := file.with_name("new.y")), b"new")
    assert new.stat().st_mode == file.stat().st_mode
    os.mkfifo(pipe := file.with_name("pipe"))
    with pytest.raises(GrammarTuiError, match="not a regular file"):
        saving.write_atomically(str(pipe), b"new")
    assert stat.S_ISFIFO(pipe.stat().st_mode)


# Editors.


@pytest.mark.parametrize(
    ("system", "editor", "expected"),
    [
        ("win32", r"C:\tools\Vim.EXE -u C:\my\rc", [r"C:\tools\Vim.EXE", "-u", r"C:\my\rc", "+3", "@"]),
        ("win32", r'"C:\VS Code\code.cmd" -w', [r"C:\VS Code\code.cmd", "-w", "--goto", "@:3"]),
        ("win32", "notepad", ["notepad", "@"]),
        ("darwin", "subl", ["subl", "--wait", "@:3"]),
        ("darwin", "zed --wait", ["zed", "--wait", "@:3"]),
        ("darwin", "open -t", ["open", "-t", "-W", "@"]),
        ("linux", r"my\ editor", ["my editor", "@"]),
    ],
)
def test_each_editor_gets_what_it_knows(platform, system, editor, expected):
    platform(system)
    assert external_editor.editor_command(editor, "g", 3) == [
        word.replace("@", os.path.abspath("g")) for word in expected
    ]


@posix
def test_the_editor_is_found(platform, program):
    with pytest.raises(GrammarTuiError, match="set EDITOR"):
        external_editor.chosen_editor()
    nano = program("nano")
    assert external_editor.chosen_editor() == "nano"
    assert external_editor.editor_command(f"{nano} -l", "/g", 3) == [str(nano), "-l", "+3", "/g"]
    platform("win32")
    program("notepad.exe")
    assert external_editor.chosen_editor() == "notepad"


@posix
def test_code_is_a_batch_file_on_windows(platform, program, monkeypatch):
    platform("win32")
    program("code")  # VS Code ships this too, for other shells
    batch = program("code.cmd")
    monkeypatch.setattr(subprocess, "Popen", lambda line, shell: line)
    assert programs.start(["code", r"C:\a&b.y"]) == rf'"{batch}" "C:\a&b.y"'
    with pytest.raises(GrammarTuiError, match="batch file"):
        programs.start(["code", "%PATH%.y"])


@posix
def test_the_copy_outlives_an_editor_that_does_not_wait(program, monkeypatch):
    monkeypatch.setattr(external_editor, "SHORTEST_EDIT", 600)
    document = Document(Source("<stdin>", "S -> a\n"))
    program("vi", 'echo "S -> b" > "$2"')
    assert external_editor.edit_outside(document, 1, nullcontext) == "S -> b\n"
    program("vi")
    with pytest.raises(GrammarTuiError, match="still open") as caught:
        external_editor.edit_outside(document, 1, nullcontext)
    assert Path(str(caught.value).partition("goes to ")[2]).read_text() == "S -> a\n"


@posix
def test_ctrl_c_stops_the_editor_and_not_the_debugger(tmp_path, program):
    (tmp_path / "g.bnf").write_text("S -> a\n")
    editor = program("slow", 'echo "S -> edited" > "$1"; sleep 0.3; echo waiting; exec sleep 600')
    with Terminal([COMMAND, tmp_path / "g.bnf"], EDITOR=str(editor)) as terminal:
        terminal.wait_for("step 1 of")
        terminal.send("E")
        terminal.wait_for("waiting")
        terminal.send("\x03")
        terminal.wait_for("shift edited")
        terminal.send("q")
        assert terminal.finish() == 0


# The clipboard.


@posix
@pytest.mark.parametrize(
    ("system", "variable", "name", "data"),
    [
        ("darwin", "NONE", "pbcopy", "S → ε\n".encode()),
        ("win32", "NONE", "clip.exe", "S → ε\r\n".encode("utf-16-le")),
        ("linux", "WAYLAND_DISPLAY", "wl-copy", "S → ε\n".encode()),
        ("linux", "DISPLAY", "xclip", "S → ε\n".encode()),
    ],
)
async def test_the_systems_own_clipboard(platform, program, monkeypatch, system, variable, name, data):
    platform(system)
    monkeypatch.setenv(variable, "set")
    path, sent = program(name, 'cat > "$0.got"'), []
    assert await clipboard.copy("S → ε\n", sent.append) == f"Copied to the clipboard with {name}."
    assert (Path(f"{path}.got").read_bytes(), sent) == (data, [])
    program(name, "exit 1")
    assert (await clipboard.copy("x", sent.append)).startswith(f"{name} failed. Asked the terminal")
    assert sent == ["x"]


@posix
async def test_the_debugger_says_which_way_it_copied(platform, program, monkeypatch):
    platform("darwin")
    got = program("pbcopy", 'cat > "$0.got"').with_suffix(".got")
    async with debug("expr.bnf") as ui:
        await ui.press("1")
        await ui.enter("y", "yacc to the clipboard")
        assert "Copied to the clipboard with pbcopy" in ui.screen
        assert "%%" in got.read_text()
        monkeypatch.setenv("SSH_CONNECTION", "set")
        await ui.enter("y", "yacc to the clipboard")
        assert "Asked the terminal" in ui.screen
