"""Sets of small integers, such as terminals, held as the bits of an int."""

from collections.abc import Iterable, Iterator


def members(mask: int) -> Iterator[int]:
    """The members, smallest first."""
    while mask:
        low = mask & -mask
        yield low.bit_length() - 1
        mask ^= low


def mask_of(numbers: Iterable[int]) -> int:
    mask = 0
    for number in numbers:
        mask |= 1 << number
    return mask


def union(masks: Iterable[int]) -> int:
    result = 0
    for mask in masks:
        result |= mask
    return result


def repeated(masks: Iterable[int]) -> int:
    """The members of two or more of the sets."""
    seen = twice = 0
    for mask in masks:
        twice |= seen & mask
        seen |= mask
    return twice
