"""Storey plans: each level's slabs and panels, with what stands under them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from loadpath.geometry.plan import Array
from loadpath.geometry.solid import Solid
from loadpath.report.page.colours import colour_of
from loadpath.report.results import CheckResult, ElementResult, Point, Status, utilisation_of
from loadpath.sentences import say, series, verbatim

_SAME_LEVEL = 1.2
_DRAWING_ORDER = ("footing", "slab", "stair", "brace", "beam", "wall", "column")


@dataclass(frozen=True)
class Shape:
    element: int | None
    """Its place in the report; None for a wall that only stands on this level."""
    path: str
    colour: str
    kind: str
    title: str


@dataclass(frozen=True)
class Label:
    x: float
    y: float
    text: str


@dataclass
class Plan:
    name: str
    view_box: str = ""
    text_size: float = 0.3
    slabs: list[Shape] = field(default_factory=list)
    members: list[Shape] = field(default_factory=list)
    lines: list[Shape] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)


def storey_plans(
    elements: Sequence[ElementResult],
    solids: Mapping[int, Solid],
    checks: Mapping[int, list[CheckResult]],
) -> list[Plan]:
    """Levels come from the slabs, since a model's storeys are often absent or wrong."""
    if not solids:
        return []
    levels = _levels(
        [s.top for i, s in solids.items() if elements[i].role == "slab"]
        or [s.top for s in solids.values()]
    )
    by_level: dict[int, list[int]] = defaultdict(list)
    for index, solid in solids.items():
        above = np.flatnonzero(levels > solid.top - _SAME_LEVEL / 2)
        nearest = int(np.abs(levels - solid.top).argmin())
        by_level[
            nearest if elements[index].role == "slab" or not len(above) else int(above[0])
        ].append(index)
    low = np.min([solid.low for solid in solids.values()], axis=0)
    high = np.max([solid.high for solid in solids.values()], axis=0)
    drawer = _Drawer(elements, solids, checks, np.array([low[0], high[1]]), high[:2] - low[:2])
    return [drawer.plan(float(levels[level]), by_level[level]) for level in sorted(by_level)]


def _verdict(
    element: ElementResult, panel: str, checks: Sequence[CheckResult]
) -> tuple[Status, float | None] | None:
    """A panel covers its slab in the plan, and must not hide that the slab fails."""
    names = {each.name for each in element.panels}
    parts = [(check, (check.part or "").partition(",")[0]) for check in checks]
    own = [check for check, part in parts if part == panel]
    if not own:
        return None
    failed = [(check, part) for check, part in parts if check.status is Status.FAIL]
    own += [check for check, part in failed if part not in names]
    status = min(own, key=lambda check: check.severity).status
    return status, None if failed and status is not Status.FAIL else utilisation_of(own)


def _levels(tops: list[float]) -> Array:
    levels: list[float] = []
    for top in sorted(tops, reverse=True):
        if not levels or top < levels[-1] - _SAME_LEVEL:
            levels.append(top)
    return np.array(levels[::-1])


@dataclass(frozen=True)
class _Drawer:
    elements: Sequence[ElementResult]
    solids: Mapping[int, Solid]
    checks: Mapping[int, list[CheckResult]]
    top_left: Array
    size: Array

    def plan(self, level: float, indices: list[int]) -> Plan:
        margin = 0.03 * float(self.size.max())
        box = " ".join(f"{value:.2f}" for value in (-margin, -margin, *(self.size + 2 * margin)))
        indices.sort(
            key=lambda i: (
                _DRAWING_ORDER.index(self.elements[i].role or "wall"),
                self.solids[i].top,
            )
        )
        storey = next(
            (self.elements[i].storey for i in indices if self.elements[i].role == "slab"), None
        )
        plan = Plan(
            series([say("Level {:+.2f} m", level), storey and verbatim(storey)]), box, 0.9 * margin
        )
        for index in indices:
            self._add(plan, index)
        on_ground = (self.elements[i].guid for i in indices if self.elements[i].on_ground)
        standing = {index for guid in on_ground for index in self._carried[guid]}
        plan.members[:0] = [
            Shape(None, self._footprint(self.solids[i]), "#ffffff", "over", self.elements[i].name)
            for i in sorted(standing.difference(indices), reverse=True)
        ]
        return plan

    @cached_property
    def _carried(self) -> dict[str, list[int]]:
        carried: dict[str, list[int]] = defaultdict(list)
        for index in self.solids:
            for guid in self.elements[index].supported_by:
                carried[guid].append(index)
        return carried

    def _add(self, plan: Plan, index: int) -> None:
        element = self.elements[index]
        colour, name = (
            colour_of(element.status, element.utilisation),
            verbatim(element.name or element.ifc_class),
        )
        shape = Shape(index, self._footprint(self.solids[index]), colour, "member", name)
        (plan.slabs if element.role in ("slab", "footing") else plan.members).append(shape)
        for panel in element.panels:
            if verdict := _verdict(element, panel.name, self.checks[index]):
                status, ratio = verdict
                title = series([name, panel.name])
                plan.slabs.append(
                    Shape(
                        index, self._path([panel.outline]), colour_of(status, ratio), "panel", title
                    )
                )
                x, y = self._local(
                    shapely.get_coordinates(shapely.Polygon(panel.outline).representative_point())
                )[0]
                number = panel.name.split()[-1]
                plan.labels.append(
                    Label(
                        round(x, 2),
                        round(y, 2),
                        number if ratio is None else f"{number}: {ratio:.2f}",
                    )
                )
            for edge in panel.edges:
                path = self._path([(edge.start, edge.end)], closed=False)
                is_substitute = edge.support_kind not in (None, "wall", "column")
                kind = f"edge {edge.condition}" + " substitute" * is_substitute
                plan.lines.append(
                    Shape(index, path, "", kind, series([edge.condition, edge.reason], ": "))
                )

    def _local(self, points: Array) -> Array:
        return (points[:, :2] - self.top_left) * (1, -1)

    def _footprint(self, solid: Solid) -> str:
        return self._path(_rings(solid.footprint.simplify(0.005)))

    def _path(self, rings: Iterable[Sequence[Point] | Array], closed: bool = True) -> str:
        return "".join(
            "M"
            + "L".join(f"{x:.2f} {y:.2f}" for x, y in self._local(np.array(ring)).tolist())
            + "Z" * closed
            for ring in rings
        )


def _rings(shape: shapely.Geometry) -> Iterator[Array]:
    for ring in shapely.get_rings(shapely.get_parts(shape)):
        yield shapely.get_coordinates(ring)[:-1]
