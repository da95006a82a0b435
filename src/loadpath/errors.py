"""The errors for input that cannot be used, and for a method that does not apply."""

import sys
from collections.abc import Iterable
from difflib import get_close_matches


class InputError(Exception):
    """The run could not be made. The message names the file, the place and the cause."""


class OutOfRange(Exception):
    """The method does not apply. The one argument is a sentence that says why."""


def mute_tracebacks() -> None:
    """Those that Python prints by itself, for an error that nothing catches."""
    sys.excepthook = lambda *_: None
    sys.unraisablehook = lambda _: None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or all of them if none is near."""
    choices = sorted(known)
    extended = [choice for choice in choices if choice.startswith(f"{word}_")]
    nearest = extended or get_close_matches(word, choices, n=1, cutoff=0.5)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Known: {', '.join(choices)}." if choices else ""
