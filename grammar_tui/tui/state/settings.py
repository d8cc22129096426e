"""What is remembered between runs: a JSON object in the user's config folder. Trouble with it is never fatal."""

import json
from contextlib import suppress
from pathlib import Path

from platformdirs import user_config_path

from grammar_tui.model.diagnostics import GrammarTuiError
from grammar_tui.notation.files.saving import write_atomically

VERSION = 1


def _path() -> Path:
    return user_config_path("grammar-tui", appauthor=False) / "settings.json"


def load_settings() -> dict[str, object]:
    with suppress(OSError, ValueError, RecursionError):
        if _path().is_file() and isinstance(found := json.loads(_path().read_bytes()), dict):
            return found
    return {}


def save_settings(settings: dict[str, object]) -> None:
    with suppress(OSError, GrammarTuiError):
        _path().parent.mkdir(parents=True, exist_ok=True)
        write_atomically(str(_path()), json.dumps({"version": VERSION} | settings, indent=2).encode() + b"\n")
