"""Backslash escapes in quoted text."""

import re
import sys

_SIMPLE = {"n": "\n", "t": "\t", "r": "\r", "f": "\f", "v": "\v", "\\": "\\", "'": "'", '"': '"'}
ESCAPE = r"\\(?:u\{([0-9a-fA-F]{1,6})\}|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|x([0-9a-fA-F]{2})|(.))"


def unescape(text: str) -> str:
    """Replace the usual escapes. An unknown one stays as written."""
    return re.sub(ESCAPE, _character, text) if "\\" in text else text


def _character(match: re.Match[str]) -> str:
    if match[5] is not None:
        return _SIMPLE.get(match[5], match[0])
    code = int(match[match.lastindex or 0], 16)
    return match[0] if code > sys.maxunicode or 0xD800 <= code < 0xE000 else chr(code)
