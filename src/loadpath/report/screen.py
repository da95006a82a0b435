"""Fits sections of text to one screen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from rich.cells import cell_len, chop_cells
from rich.console import Console
from rich.text import Text

from loadpath.report.text import printable

COLUMNS, ROWS = 80, 42
_WIDEST = 120


@dataclass(frozen=True)
class Line:
    text: str
    style: str = ""
    indent: int = 0
    most_rows: int | None = 2
    """None for a path or a command, which is neither cut nor broken."""

    @cached_property
    def fitted(self) -> str:
        """Cut so that it takes no more than its rows in the narrowest terminal."""
        words = printable(self.text)
        if self.most_rows is None:
            return words
        rows = _wrapped(words[: 4 * COLUMNS * self.most_rows], COLUMNS - self.indent)
        if len(rows) <= self.most_rows:
            return "".join(rows).rstrip()
        *whole, last = rows[: self.most_rows]
        return "".join(whole) + chop_cells(last, COLUMNS - self.indent - 3)[0].rstrip() + "..."

    @property
    def rows(self) -> int:
        if self.most_rows is None:
            return -(-(self.indent + cell_len(self.fitted)) // COLUMNS)
        return len(_wrapped(self.fitted, COLUMNS - self.indent))


def _wrapped(text: str, width: int) -> list[str]:
    """By the cells that the letters take. Joined, the rows give the text again."""
    rows = [""]
    for word in (f"{each} " for each in text.split(" ")):
        if rows[-1] and cell_len(rows[-1] + word[:-1]) > width:
            rows.append("")
        if cell_len(word[:-1]) > width:
            *full, word = chop_cells(word[:-1], width)
            rows[-1:], word = [*full, ""], f"{word} "
        rows[-1] += word
    return rows


Entry = Sequence[Line]


@dataclass
class Section:
    heading: str
    entries: Sequence[Entry]
    rest: Callable[[int], Line | None] = lambda _: None
    """Stands for the entries from that one on, which find no room."""
    shown: int = field(default=0, init=False)

    @property
    def lines(self) -> list[Line]:
        if not self.shown:
            return []
        rest = self.rest(self.shown) if self.shown < len(self.entries) else None
        heading = [Line(self.heading, "bold underline")] if self.heading else []
        shown = (line for entry in self.entries[: self.shown] for line in entry)
        return [*heading, *shown, *filter(None, [rest])]


def fill(turns: Sequence[tuple[Section, int]], rows: int) -> None:
    """In each turn a section grows to that many entries, or as far as the rows last."""
    sections = list({id(section): section for section, _ in turns}.values())
    for section, most in turns:
        while section.shown < min(most, len(section.entries)):
            section.shown += 1
            if sum(line.rows for each in sections for line in each.lines) > rows:
                section.shown -= 1
                break


def show(lines: Sequence[Line]) -> None:
    """Through a pipe few lines are broken, so that they can be searched."""
    console = Console(highlight=False)
    width = min(console.width, _WIDEST) if console.is_terminal else 2 * COLUMNS
    for line in lines:
        rows = (
            _wrapped(line.fitted, max(width - line.indent, 20)) if line.most_rows else [line.fitted]
        )
        for row in rows:
            console.print(Text(" " * line.indent) + Text(row.rstrip(), line.style), soft_wrap=True)
