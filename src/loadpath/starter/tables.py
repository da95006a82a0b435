"""The [[elements]] tables of a first project file, one for each type and storey."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from loadpath.checks.context import Context
from loadpath.model.elements import Element, Role
from loadpath.project.writing import prose
from loadpath.report.text import counted, shortened
from loadpath.sentences import some
from loadpath.starter.selectors import Selectors
from loadpath.units import MM

Lines = Callable[[Sequence[Element]], Iterable[str]]
"""The keys of a table, given its elements."""


def heading(title: str, words: str = "") -> list[str]:
    return ["", "", f"## {f'{title} ':-<97}", *prose(words)]


class Tables:
    def __init__(self, context: Context, selectors: Selectors) -> None:
        self._context, self._selectors = context, selectors

    def section(
        self, title: str, words: str, remarks: dict[Element, str], lines: Lines
    ) -> Iterator[str]:
        """Nothing if there are no elements. Those with different remarks get different tables."""
        groups: dict[object, list[Element]] = defaultdict(list)
        for element in sorted(remarks, key=lambda each: each.key):
            kind = element.ifc_class, element.type_name or self._thickness(element)
            groups[element.storey, kind, remarks[element]].append(element)
        levels: dict[str | None, float] = {}
        for element in remarks:
            level = element.solid.bottom if element.solid else 0.0
            levels[element.storey] = min(level, levels.get(element.storey, level))
        yield from heading(title, words) if groups else ()
        for group in sorted(groups.values(), key=lambda group: levels[group[0].storey]):
            yield from self._table(group, remarks[group[0]], lines)

    def _table(self, group: Sequence[Element], remark: str, lines: Lines) -> Iterator[str]:
        selection = self._selectors.of(group)
        yield ""
        yield from prose(": ".join(filter(None, (self._described(group), remark))))
        if selection.missed:
            names = some(f"'{shortened(each.label, 40)}'" for each in selection.missed)
            yield from prose(f"No selector singles out {names}: give each a GlobalId of its own.")
        if selection.lines:
            yield from ("[[elements]]", *selection.lines, *lines(group))

    def _described(self, group: Sequence[Element]) -> str:
        first = group[0]
        names = (first.type_name.strip() or each.name.strip() for each in group)
        words = (
            f"{len(group)} {first.ifc_class}",
            some((f"'{shortened(name, 60)}'" for name in names if name), 2),
            f"in '{shortened(first.storey, 40)}'" if first.storey else "",
        )
        sizes = some(filter(None, map(self._thickness, group)), 2)
        return " ".join(filter(None, words)) + (f", {sizes}" if sizes else "")

    def _thickness(self, element: Element) -> str:
        member = self._context.member_of.get(element)
        is_plate = member and member.role in (Role.SLAB, Role.WALL)
        return f"{member.thickness / MM:.0f} mm" if member and is_plate else ""


def in_numbers(elements: Iterable[Element], context: Context) -> str:
    """As '3 walls, 1 slab'."""
    members = context.member_of
    kinds = Counter(members[e].role.value if e in members else "other element" for e in elements)
    return ", ".join(counted(count, kind) for kind, count in kinds.most_common())
