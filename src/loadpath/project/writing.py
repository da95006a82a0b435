"""Writes project-file text in which a name from the model stays text."""

import textwrap
from collections.abc import Iterable, Sequence

_WIDTH = 100
_IDS_A_LINE = 3


def toml_string(text: str) -> str:
    """Plain to the eye where it can be. What cannot be seen is escaped, as a no-break space is."""
    if text.isprintable() and "'" not in text and ('"' in text or "\\" in text):
        return f"'{text}'"
    return f'"{"".join(map(_escaped, text))}"'


def _escaped(letter: str) -> str:
    if letter in '"\\':
        return f"\\{letter}"
    if letter.isprintable():
        return letter
    code = 0xFFFD if 0xD800 <= ord(letter) <= 0xDFFF else ord(letter)  # TOML has no surrogates
    return f"\\u{code:04X}" if code <= 0xFFFF else f"\\U{code:08X}"


def prose(text: str) -> list[str]:
    """Its two marks set it apart from a line that is switched off."""
    return textwrap.wrap(
        _one_line(text), _WIDTH, initial_indent="## ", subsequent_indent="## ",
        break_on_hyphens=False,
    )  # fmt: skip


def remarked(line: str, remark: str) -> str:
    return f"{line:<34}  # {_one_line(remark)}" if remark else line


def switched_off(line: str, remark: str = "") -> str:
    return remarked(f"# {line}", remark)


def _one_line(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def select_by_id(guids: Iterable[str]) -> tuple[str, ...]:
    """The `select` key, on as many short lines as it takes."""
    every = list(dict.fromkeys(guids))
    rows = [", ".join(every[at : at + _IDS_A_LINE]) for at in range(0, len(every), _IDS_A_LINE)]
    return select_on_lines(rows, ",")


def select_on_lines(rows: Sequence[str], joint: str) -> tuple[str, ...]:
    if len(rows) == 1:
        return (f"select = {toml_string(rows[0])}",)
    *first, last = (f"  {''.join(map(_escaped, row))}" for row in rows)
    return 'select = """', *(row + joint for row in first), last, '"""'
