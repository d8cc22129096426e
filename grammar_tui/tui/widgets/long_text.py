"""A text area in which a key costs the same however long the text is.

Textual's measures and wraps every line at each key, even with wrapping off.
"""

from collections.abc import Iterable
from itertools import islice

from rich.cells import cell_len
from textual.document._document import Document, EditResult, Location
from textual.document._document_navigator import DocumentNavigator
from textual.document._wrapped_document import WrappedDocument
from textual.expand_tabs import expand_tabs_inline
from textual.geometry import Offset, Size
from textual.widgets import TextArea

TAB = 4
BRACKET_REACH = 4000  # characters


def _widest(lines: Iterable[str]) -> int:
    """A bound, since no character is wider than a tab. No scroll bar shows it."""
    return TAB * max(map(len, lines), default=0)


class _Text(Document):
    """Its width only grows, so that an edit need measure just its own lines."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._width = _widest(self.lines)
        self._joined: str | None = None

    @property
    def text(self) -> str:
        if self._joined is None:
            self._joined = super().text
        return self._joined

    def get_size(self, tab_width: int) -> Size:
        return Size(self._width, self.line_count)

    def replace_range(self, start: Location, end: Location, text: str) -> EditResult:
        result = super().replace_range(start, end, text)
        self._joined = None
        self._width = max(self._width, _widest(self.lines[min(start, end)[0] : result.end_location[0] + 1]))
        return result


class _Rows:
    """Each row of the screen is the first and only section of its line."""

    def __getitem__(self, row: int) -> tuple[int, int]:
        return row, 0


class _Unwrapped(WrappedDocument):
    def wrap(self, width: int, tab_width: int | None = None) -> None:
        self._offset_to_line_info = _Rows()  # type: ignore[assignment]

    def wrap_range(self, start: Location, old_end: Location, new_end: Location) -> None:
        pass

    @property
    def height(self) -> int:
        return self.document.line_count

    def get_offsets(self, line_index: int) -> list[int]:
        return []

    def get_sections(self, line_index: int) -> list[str]:
        return [self.document[line_index]]

    def offset_to_location(self, offset: Offset) -> Location:
        row = max(min(offset.y, self.height - 1), 0)
        return row, self.get_target_document_column(row, max(offset.x, 0), 0)

    def location_to_offset(self, location: Location) -> Offset:
        row = max(min(location[0], self.height - 1), 0)
        return Offset(cell_len(expand_tabs_inline(self.document[row][: location[1]], TAB)), row)


class LongTextArea(TextArea):
    """For use without soft wrapping, and without a language."""

    def _set_document(self, text: str, language: str | None) -> None:
        self.document = _Text(text)
        self.wrapped_document = _Unwrapped(self.document, tab_width=TAB)
        self.navigator = DocumentNavigator(self.wrapped_document)
        self.move_cursor((0, 0))
        self._rewrap_and_refresh_virtual_size()

    def _yield_character_locations(self, start: Location) -> Iterable[tuple[str, Location]]:
        return islice(super()._yield_character_locations(start), BRACKET_REACH)

    def _yield_character_locations_reverse(self, start: Location) -> Iterable[tuple[str, Location]]:
        return islice(super()._yield_character_locations_reverse(start), BRACKET_REACH)
