"""Follows mapped items to what they repeat. It counts first, since a few lines can mean 2**100."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from loadpath.geometry.plan import Array
from loadpath.ifc import limits
from loadpath.ifc.matrices import IDENTITY, mapping_matrix
from loadpath.ifc.parser import Entity

_MAPPED = "IfcMappedItem"


class ItemCounter:
    def __init__(self) -> None:
        self._known: dict[int, tuple[int, int]] = {}

    def count(self, items: Iterable[Entity]) -> int:
        """How many plain items these stand for. Raises Excess if they nest too deeply."""
        return self._measure(items, 0)[0]

    def _measure(self, items: Iterable[Entity], level: int) -> tuple[int, int]:
        count, depth = 0, 0
        for item in items:
            own, below = self._mapped(item, level + 1) if item.is_a() == _MAPPED else (1, 0)
            count, depth = count + own, max(depth, below)
        return count, depth

    def _mapped(self, item: Entity, level: int) -> tuple[int, int]:
        source = item.MappingSource
        if level <= limits.DEEPEST_NESTING and source.id() not in self._known:
            count, depth = self._measure(source.MappedRepresentation.Items, level)
            self._known[source.id()] = max(count, 1), depth + 1
        count, depth = self._known.get(source.id(), (0, 1))
        if level + depth - 1 > limits.DEEPEST_NESTING:
            raise limits.too_deep(_MAPPED)
        return count, depth


class Leaf(NamedTuple):
    """A plain item and where it lies."""

    item: Entity
    matrix: Array
    path: tuple[int, ...]
    """STEP numbers, from the representation's own item down to this one."""


def unmapped(
    items: Iterable[Entity], matrix: Array = IDENTITY, above: tuple[int, ...] = ()
) -> Iterator[Leaf]:
    """The items must have been counted."""
    for item in items:
        path = (*above, item.id())
        if item.is_a() == _MAPPED:
            inner = item.MappingSource.MappedRepresentation.Items
            yield from unmapped(inner, matrix @ mapping_matrix(item), path)
        else:
            yield Leaf(item, matrix, path)
