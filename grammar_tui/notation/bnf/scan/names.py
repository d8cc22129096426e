"""The left sides, as far as they can be seen before the text is scanned."""

import re
import unicodedata
from collections import Counter
from functools import lru_cache

from grammar_tui.notation.bnf.lexeme import ARROWS

LETTER = r"[\w\u0300-\u036f\u0900-\u0963\u0966-\u0dff\u0e31-\u0e4e\u064b-\u0652\u3099\u309a]"
PRIMES = "'’′″`´"
ARROW = "|".join(map(re.escape, sorted(ARROWS, key=len, reverse=True)))
_HEAD = re.compile(
    rf"(?:^|[;.,] |\t|  )(?:[(\[]?\d+(?:\w?[.)\]:]? *|[.\d]*\s*)|[A-Za-z]{{1,4}} ?\d+[.):] *|[-*•$>] *)?"
    rf"(?:[<⟨〈‹]([^<>⟩〉›\n]{{1,200}})[>⟩〉›]|({LETTER}(?:{LETTER}|[-.{PRIMES}]){{0,200}}[+*?!$]?(?<!-(?=-+>))))\s{{0,200}}(?:{ARROW})",
    re.MULTILINE,
)
_PHRASE = re.compile(r"(?m)^(?:[(\[]?\d+[.)\]:] *)?((?:[^\W\d][-\w]+ ){1,4}[^\W\d][-\w]+) *(?:->|→|::=)")
_ODD_HEAD = re.compile(r"""(?m)^[ \t]*([^\s"“”‘<>|#%*•-][^\s"“”<>|]{0,40})[ \t]+(->|→|::=|=>|=)[ \t]""")
_PLAIN_HEAD = re.compile(rf"(?:{LETTER}|[-.{PRIMES}])+[+*?!$]?|\W?\d+\W.*|['⟨〈‹].*|//.*|\[\w[^\]\[]*\]")
_SAME_PRIME = str.maketrans({"’": "'", "′": "'", "″": "''", "`": "'", "´": "'"})


def normal_name(text: str) -> str:
    if text.isascii() and "`" not in text:
        return " ".join(text.split())
    # Equation editors paste italic letters from the mathematical alphabets.
    upright = "".join(unicodedata.normalize("NFKC", c) if "𝐀" <= c <= "𝟿" else c for c in text)
    return unicodedata.normalize("NFC", " ".join(upright.translate(_SAME_PRIME).split()))


@lru_cache(maxsize=1)  # several passes ask of the same text
def left_sides(text: str) -> tuple[frozenset[str], frozenset[str]]:
    """Roughly: the names in angle brackets, and all names."""
    heads = _HEAD.findall(re.sub(r"(?m)^[^\S\n]+|(?<=\S)[\xa0\u2000-\u200a\u202f]", "", text))
    angled = frozenset(normal_name(angled) for angled, _ in heads if angled)
    return angled, angled | {normal_name(bare) for _, bare in heads if bare}


def phrases(text: str, names: frozenset[str]) -> re.Pattern[str] | None:
    """Left sides of several words, if right sides have them too."""
    found = {
        phrase
        for phrase in _PHRASE.findall(re.sub(r"(?m)^[^\S\n]+", "", text))[:500]
        if not names.issuperset(phrase.split())
    }
    used = {phrase for phrase in found if re.search(rf"(?:->|→|::=|\|).*\b{re.escape(phrase)}\b", text[:100_000])}
    return _any_of(found, used, r"(?![-\w])")


def shape(name: str) -> tuple[bool, bool, bool]:
    """What a file's nonterminals mostly have in common."""
    text = name.rstrip("'0123456789")
    return text[:1].isupper(), text.isupper(), len(text) == 1


def odd_names(text: str, names: frozenset[str]) -> re.Pattern[str] | None:
    """Left sides with signs in them, such as `NP(Sg)` or `[pXq]`, if right sides spell them just so."""
    every = list(_ODD_HEAD.finditer(text[:100_000]))
    arrows = Counter(match[2] for match in every)
    arrow = max(sorted(arrows), key=arrows.__getitem__, default="")
    heads = [match for match in every if match[2] == arrow and not _PLAIN_HEAD.fullmatch(match[1])][:500]
    bodies = "\n".join(re.findall(rf"(?m)(?:{ARROW}|^[ \t]*\|)(.*)", text[:100_000])) if heads else ""
    found = {match[1] for match in heads if re.search(r"[^\W\d]", match[1]) and match[1].isprintable()}
    # `E+T => …` is a step of a derivation.
    found = {name for name in found if names.isdisjoint(re.findall(r"\w+", name))}
    used = {name for name in found if name in bodies}
    return _any_of(found, used, r"(?!(?<=\w)\w)")


def _any_of(found: set[str], used: set[str], ending: str) -> re.Pattern[str] | None:
    """Matches the names in use, or all that were found if most are."""
    chosen = sorted(found if len(used) * 2 > len(found) > 2 else used, key=len, reverse=True)
    return re.compile(f"(?:{'|'.join(map(re.escape, chosen))}){ending}") if chosen else None
