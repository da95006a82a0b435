"""Finds a selector for just some elements, and tries it on the files before it is written."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from loadpath.model.elements import GLOBAL_ID, Element, EntityKey
from loadpath.project.settings import Select
from loadpath.project.writing import select_by_id, select_on_lines, toml_string

_LONGEST = 160
"""A longer selector is no easier to read than GlobalIds."""


@dataclass(frozen=True)
class Selection:
    lines: tuple[str, ...]
    """The `select` key. Empty if it would match nothing."""
    missed: tuple[Element, ...] = ()
    """Those that nothing tells apart from elements that are not meant."""


class Selectors:
    def __init__(self, elements: Sequence[Element], select: Select) -> None:
        self._select = select
        self._known: dict[str, frozenset[Element]] = {}
        self._reached: dict[EntityKey, list[Element]] = defaultdict(list)
        for element in elements:  # a table also acts through a whole, and through a layer
            for key in (element.key, *element.wholes, *(each.key for each in element.pieces)):
                self._reached[key].append(element)

    def of(self, elements: Sequence[Element]) -> Selection:
        """Words first, since they outlast a new export."""
        wanted = frozenset(elements)
        for query in _descriptions(elements):
            if len(query) <= _LONGEST and self._matched(query) == wanted:
                return Selection((f"select = {toml_string(query)}",))
        guids = [each.guid for each in elements]
        if all(map(GLOBAL_ID.fullmatch, guids)) and self._matched(", ".join(guids)) == wanted:
            return Selection(select_by_id(guids))
        return self._one_by_one(elements)

    def _one_by_one(self, elements: Sequence[Element]) -> Selection:
        """For GlobalIds that repeat or are malformed."""
        wanted, queries, found = frozenset(elements), [], set[Element]()
        for element in elements:
            for query in () if element in found else _identities(element):
                if element in (matched := self._matched(query)) and matched <= wanted:
                    queries.append(query)
                    found |= matched
                    break
        lines = select_on_lines(queries, " +") if queries else ()
        return Selection(lines, tuple(each for each in elements if each not in found))

    def _matched(self, query: str) -> frozenset[Element]:
        if query not in self._known:
            try:
                keys = self._select(query)
            except ValueError:  # a name that the selector's grammar cannot hold
                keys = set()
            self._known[query] = frozenset(e for key in keys for e in self._reached.get(key, ()))
        return self._known[query]


def facet(key: str, value: str) -> str:
    """The grammar undoes no escape but that of a quote."""
    return '{}="{}"'.format(key, value.replace('"', '\\"'))


def _descriptions(elements: Sequence[Element]) -> Iterator[str]:
    """The narrower first, so that what a later revision adds is not selected unawares."""
    classes = ", ".join(sorted({each.ifc_class for each in elements}))
    traits: dict[str, set[str | None]] = {
        "location": {each.storey for each in elements},
        "type": {each.type_name for each in elements},
        "ObjectType": {each.type_name for each in elements},
        "Name": {each.name for each in elements},
        "PredefinedType": {each.predefined_type for each in elements},
    }
    shared = [facet(key, one) for key, (one, *more) in traits.items() if one and not more]
    for count in (2, 3, 1, 0):
        for facets in combinations(shared, count):
            yield ", ".join((classes, *facets))


def _identities(element: Element) -> Iterator[str]:
    if GLOBAL_ID.fullmatch(element.guid):
        yield element.guid
    by_id, by_name = facet("GlobalId", element.guid), facet("Name", element.name)
    for facets in ((by_id,), (by_id, by_name), (by_name,)):
        yield ", ".join((element.ifc_class, *facets))
