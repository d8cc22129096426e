"""Says which guesses one text was cut by."""

from grammar_tui.model.words import listing, shorten, visible
from grammar_tui.notation.yacc.guesses import Guess, Guesses, Rank

MOST_SHOWN = 5
_ORDER = {"keyword": 2, "operator": 1}  # after the classes, which are likelier to be wrong


def notes_on(guesses: Guesses, text: str, cut: list[tuple[int, int, Guess]], skipped: dict[str, str]) -> list[str]:
    symbols = guesses.grammar.symbols
    keywords = {guess.pattern for guess in guesses.spelled if guess.rank == Rank.KEYWORD}
    examples: dict[Guess, str] = {}
    as_names: dict[str, None] = {}
    for start, end, guess in cut:
        if guess.kind >= 0 and guess.what not in ("literal", "name", "option"):
            word = text[start:end]
            examples.setdefault(guess, word)
            if guess.what == "identifier" and word in keywords:
                as_names[word] = None
    shown = [
        f"{_shown(word) or 'the ' + guess.what} as {symbols[guess.kind].spelling}"
        for guess, word in sorted(examples.items(), key=lambda pair: _ORDER.get(pair[0].what, 0))
        if word.lower() != symbols[guess.kind].spelling.lower()
    ]
    if "comment" in skipped:
        shown.insert(min(len(shown), MOST_SHOWN - 1), f"{_shown(skipped['comment'])} as a comment")
    notes = []
    if shown:
        found = listing(list(dict.fromkeys(shown)), most=MOST_SHOWN)
        notes.append(f"No lexer, so tokens are guessed: {found}. Overrule with --token NAME=REGEX or --lexer FILE.")
    if as_names:
        notes.append(f"Read as a name, where the keyword cannot come: {listing(list(as_names), most=MOST_SHOWN)}.")
    has_line_ends = any(guess.pattern in ("\n", r"\n") for guess in (*guesses.spelled, *guesses.classes))
    if has_line_ends and "white space" in skipped:
        notes.append("A line end is skipped where the parser cannot take one.")
    return notes


def _shown(word: str) -> str:
    return visible(shorten(word, 14))
