"""A substitute support as a beam: its span, section and end conditions."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import shapely
from shapely import Point

from loadpath.geometry.frame import UP, Frame, spatial
from loadpath.geometry.plan import PARALLEL, Strip, grown, joined
from loadpath.sentences import say
from loadpath.supports.lines import Line, LineKind, Lines, Side
from loadpath.supports.members import Member
from loadpath.supports.panels import Panel


class End(StrEnum):
    CLAMPED = "clamped"
    PINNED = "pinned"
    FREE = "free"


@dataclass(frozen=True, eq=False)
class Substitute:
    line: Line
    side: Side
    slab: Member
    bottom: float
    top: float
    """The section takes in the slab it is cast with."""
    ends: tuple[End, End]
    end_reasons: tuple[str, str]
    panels: tuple[Panel, ...]
    carries_beam: bool
    is_prismatic: bool

    @property
    def member(self) -> Member:
        return self.line.member

    @property
    def strip(self) -> Strip:
        return self.line.strip

    @property
    def depth(self) -> float:
        return self.top - self.bottom

    @property
    def is_hung(self) -> bool:
        """Whether the slab loads it on its tension side, as it does an upstand beam."""
        offset = self.slab.core.centre[2] - (self.bottom + self.top) / 2
        return bool(offset * self.side > 0.1 * self.depth)

    @property
    def kind(self) -> str:
        """A lintel under a raft's opening is the wall's sill."""
        is_sill = self.line.kind is LineKind.LINTEL and self.side is Side.ABOVE
        return "sill" if is_sill else self.line.kind.value


def find_substitutes(
    lines: Lines, panels: Sequence[Panel], side: Side, tolerance: float
) -> list[Substitute]:
    """Those that carry one of `panels`."""
    found = []
    for line in lines.lines:
        if not line.is_substitute:
            continue
        carried = [
            panel
            for panel in panels
            if any(part.line is line for edge in panel.edges for part in edge.parts)
        ]
        if carried:
            found.append(_substitute(line, lines, carried, side, tolerance))
    return found


def _substitute(
    line: Line, lines: Lines, panels: list[Panel], side: Side, tolerance: float
) -> Substitute:
    deck, strip = panels[0].deck, line.strip
    zone = grown(strip.polygon, tolerance + 0.05)
    slab = (deck.slabs_in(zone) or panels[0].slabs)[0]
    levels = slab.core.levels_within(zone)
    bottom, top = _thinnest(levels.tolist() or [slab.core.bottom, slab.core.top])
    if line.reach is not None:
        if line.member.may_be_concrete and line.member.settings.joints != "hinged":
            bottom, top = min(bottom, line.reach), max(top, line.reach)
        elif line.kind is LineKind.BEAM:
            bottom, top = line.member.solid.bottom, line.member.solid.top
        else:
            bottom, top = (line.reach, bottom) if side is Side.BELOW else (top, line.reach)
    outwards = (
        Strip(strip.start, -strip.direction, 10.0, strip.width),
        Strip(strip.point(strip.length), strip.direction, 10.0, strip.width),
    )
    start, end = (_end(ray, line, lines, top - bottom, tolerance) for ray in outwards)
    carries_beam = any(
        other.is_substitute
        and abs(other.strip.direction @ strip.direction) < PARALLEL
        and other.strip.axis.dwithin(strip.part(0.05, strip.length - 0.05).polygon, 0.01)
        and other.strip.axis.distance(shapely.MultiPoint([r.start for r in outwards])) > strip.width
        for other in lines.lines
    )
    ends, reasons = (start[0], end[0]), (start[1], end[1])
    return Substitute(
        line,
        side,
        slab,
        bottom,
        top,
        ends,
        reasons,
        tuple(panels),
        carries_beam,
        line.kind is not LineKind.BEAM or _is_prismatic(line, slab),
    )


def _is_prismatic(line: Line, slab: Member) -> bool:
    """Whether the beam fills its bounding rectangle all along the span, outside the slab."""
    strip, body = line.strip, line.member.core
    sides = (-strip.width / 2, strip.width / 2)
    whole = shapely.box(sides[0], body.bottom, sides[1], body.top)
    web = whole.difference(shapely.box(-9, slab.core.bottom, 9, slab.core.top))
    for along in np.linspace(0.06, strip.length - 0.06, 15):
        cut = Frame(
            spatial(strip.point(along)), spatial(strip.normal), UP, spatial(strip.direction)
        )
        if web.difference(body.section(cut)).area > 0.03 * web.area + 1e-6:
            return False
    return True


def _thinnest(levels: list[float]) -> tuple[float, float]:
    """Of a slab that steps here, the part between its two middle faces."""
    middle = (min(levels) + max(levels)) / 2
    below, above = [z for z in levels if z <= middle], [z for z in levels if z > middle]
    return max(below), min(above, default=max(below))


def _end(ray: Strip, line: Line, lines: Lines, depth: float, tolerance: float) -> tuple[End, str]:
    tip = Point(ray.start)
    others = [other for other in lines.lines if other is not line]
    at_tip = [other for other in others if other.strip.polygon.dwithin(tip, tolerance + 0.01)]
    if not at_tip and not lines.corners.dwithin(tip, tolerance + 0.01):
        return End.FREE, "nothing supports it"
    in_walls = [
        other
        for other in others
        if other.kind in (LineKind.WALL, LineKind.LINTEL)
        and other.member.may_be_concrete
        and other.strip.polygon.intersects(ray.axis)
    ]
    solid = ray.crossings(joined((other.strip.polygon for other in in_walls), tolerance))
    behind = solid[0][1] if solid and solid[0][0] <= tolerance + 0.01 else 0.0
    in_line = [
        wall
        for wall in in_walls
        if behind
        and abs(wall.strip.direction @ ray.direction) > PARALLEL
        and wall.strip.polygon.intersects(ray.part(0, behind).axis)
    ]
    is_propped = any(not other.is_substitute for other in at_tip) or not at_tip
    hinged = line.member.settings.joints == "hinged" or not line.member.may_be_concrete
    if in_line and is_propped and not hinged and behind >= max(depth, line.strip.length / 4):
        return End.CLAMPED, say(
            "the wall '{}' runs on for {:.2f} m", in_line[0].member.label, behind
        )
    held = [
        other
        for other in at_tip
        if abs(other.strip.direction @ ray.direction) < PARALLEL or not other.is_substitute
    ]
    if at_tip and not held:
        return End.FREE, say("it only meets the end of '{}'", at_tip[0].member.label)
    on = f"'{held[0].member.label}'" if held else "a wall's corner"
    return End.PINNED, say("it rests on {}", on)
