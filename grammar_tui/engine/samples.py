"""The grammars that ship with the program."""

from pathlib import Path
from typing import NamedTuple


class Sample(NamedTuple):
    path: Path
    title: str


def samples() -> list[Sample]:
    package = Path(__file__).parent.parent
    # A wheel holds them inside the package, and a checkout beside it.
    folder = next((p for p in (package / "sample_grammars", package.parent / "sample_grammars") if p.is_dir()), None)
    paths = sorted(folder.glob("[a-z]*"), key=lambda path: (path.stem != "expr", path.name)) if folder else []
    return [Sample(path, path.read_text("utf-8").partition("\n")[0].strip("#/*(); ")) for path in paths]


def resolve(path: str) -> str:
    """A sample's name stands for the sample, unless a file of that name exists."""
    try:
        if path == "-" or Path(path).exists():
            return path
    except OSError:
        return path
    named = (s.path for s in samples() if Path(path) in (Path(s.path.name), Path("sample_grammars", s.path.name)))
    return str(next(named, path))
