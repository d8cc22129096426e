"""What every SVG picture shares. Lengths are in pixels."""

import re
from collections.abc import Iterable

from grammar_tui.model.words import visible
from grammar_tui.render.lines import width_of

FONT_SIZE = 14
CELL = 8.5  # a little over the advance of the usual monospace fonts, 0.602 of their size
FONTS = "'DejaVu Sans Mono', Menlo, Consolas, 'Liberation Mono', monospace"
INK, GREY = "#1f2328", "#57606a"
TERMINAL_FILL, NONTERMINAL_FILL = "#dcf5e0", "#ddebff"

_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;"})
_NOT_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def shown(text: str) -> str:
    """Control characters, and those that XML forbids, are spelled as escapes."""
    return _NOT_XML.sub(lambda found: ascii(found[0])[1:-1], visible(text))


def escape(text: str) -> str:
    """Safe as content and as the value of an attribute."""
    return shown(text).translate(_ENTITIES)


def text_width(text: str) -> float:
    return width_of(shown(text)) * CELL


def number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def label(x: float, y: float, text: str, anchor: str = "middle", attributes: str = "") -> str:
    """A line of text whose middle is at the height y. The attributes are ours, and are not escaped."""
    place = f'x="{number(x)}" y="{number(y + FONT_SIZE * 0.35)}" text-anchor="{anchor}"'
    return f"<text {place}{' ' * bool(attributes)}{attributes}>{escape(text)}</text>"


def box(x: float, y: float, width: float, height: float, fill: str, radius: float = 0, attributes: str = "") -> str:
    place = f'x="{number(x)}" y="{number(y)}" width="{number(width)}" height="{number(height)}" rx="{number(radius)}"'
    return f'<rect {place} fill="{fill}" {attributes or f"stroke={INK!r}"}/>'


def document(width: float, height: float, title: str, elements: Iterable[str]) -> str:
    wide, high = number(width), number(height)
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{wide}" height="{high}" viewBox="0 0 {wide} {high}" '
        f'font-family="{FONTS}" font-size="{FONT_SIZE}" fill="{INK}" xml:space="preserve">'
    )
    background = f'<rect width="{wide}" height="{high}" fill="white"/>'
    return "\n".join([head, f"<title>{escape(title)}</title>", background, *elements, "</svg>"]) + "\n"
