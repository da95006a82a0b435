"""Names from a model stay text wherever they are shown."""

import re

_UNPRINTABLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """One line, with nothing that steers a terminal or that XML forbids."""
    return _UNPRINTABLE.sub(" ", text)


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 3] + "..."


def abridged(name: str, length: int = 40) -> str:
    """Cut in the middle: exporters put an element's number last."""
    return name if len(name) <= length else f"{name[: length - 11]}...{name[-8:]}"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
