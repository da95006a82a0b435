"""The least and the most steel of a plate, its spacing and its cover."""

from collections.abc import Iterator

import numpy as np

from loadpath.analysis.strips import Strips
from loadpath.checks.concrete.plates.demands import LAYERS
from loadpath.checks.concrete.plates.sections import Sections, sections_of
from loadpath.checks.concrete.plates.zone import Subject
from loadpath.checks.concrete.section.durability import nominal_cover
from loadpath.checks.concrete.section.limits import Limits
from loadpath.checks.context import Check, Context
from loadpath.checks.kinds import is_ordinary_concrete
from loadpath.checks.sheet import Finding, Sheet, worst
from loadpath.codes.ec2 import plates
from loadpath.geometry.plan import Array
from loadpath.loads.combinations import Situation
from loadpath.model.bars import Mask
from loadpath.reinforcement.modelled import Face
from loadpath.reinforcement.plates import MODEL
from loadpath.sentences import say
from loadpath.supports.members import Member

AREA = "mm2/m"
_POISSON = 0.3
"""A moment under this share of the one across it is no span of its own."""
_MINOR = 0.15


def where_bent(sections: Sections, face: Face, axis: int) -> Mask:
    """The stations at which a layer is main tension steel. Twisting alone does not make it so."""
    forces = sections.demands.of(Situation.ULTIMATE, face, axis)
    across = sections.demands.of(Situation.ULTIMATE, face, 1 - axis).plain
    m, h = forces.plain, sections.thickness
    bent = (
        (m > _POISSON * across) & (m > _MINOR * sections.demands.peak) & (m > sections.negligible)
    )
    if sections.zone.subject == "wall":
        cracking = Strips(h, 0.0, h, 0.0, h).cracking_moment(
            sections.materials.f_ctm, forces.n, 1.0
        )
        bent &= (forces.moments[..., axis] > cracking / 2).any(axis=0)
    return np.asarray(bent & (m >= 0.5 * m.max(where=bent, initial=0.0)))


def median_station(values: Array) -> int:
    """These rules concern the mesh, not the trim of its edges."""
    return int(np.argsort(values, kind="stable")[len(values) // 2])


def least_in_wall(sections: Sections, sheet: Sheet, axis: int) -> float:
    """For each face."""
    key = (
        "wall_least_vertical_pct"
        if sections.steel.direction(axis) == "v"
        else "wall_least_horizontal_pct"
    )
    return sheet.apply(
        "a_s_min", plates.share_of, share=sheet.parameter(key) / 2, area=sections.thickness
    )


def reinforcement(sections: Sections) -> Finding:
    sheet = sections.sheet()
    limits = Limits.of(sheet, sections.materials, is_plate=True)
    findings = [f for layer in LAYERS for f in _least(sections, sheet, limits, *layer)]
    most = max(float(sections.layers(*layer).area.max()) for layer in LAYERS)
    limit = limits.write_most_steel(sheet, sections.thickness)
    return worst([*findings, sheet.require(most, limit, AREA, say("the most steel"))])


def _least(
    sections: Sections, sheet: Sheet, limits: Limits, face: Face, axis: int
) -> Iterator[Finding]:
    bars, across = sections.layers(face, axis), sections.layers(face, 1 - axis)

    def judged(own: Sheet, least: float, at: int) -> Finding:
        if not sections.steel.is_known(face):
            return sections.lacking([face], least, AREA)
        sections.place(own, sections.zone.stations.points[at])
        return own.require(least, float(bars.area[at]), AREA, sections.name(face, axis))

    if (bent := where_bent(sections, face, axis)).any():
        at, own = (
            int(np.argmin(np.where(bent, bars.area / bars.depth, np.inf).round(8))),
            sheet.fork(),
        )
        yield judged(own, limits.write_least_steel(own, 1.0, float(bars.depth[at])), at)
    if sections.zone.subject == "wall":
        at, own = median_station(bars.area), sheet.fork()
        yield judged(own, least_in_wall(sections, own, axis), at)
        if sections.steel.direction(axis) == "h":
            share, own = sheet.parameter("wall_horizontal_share_pct"), sheet.fork()
            yield judged(
                own,
                own.apply(
                    "a_s_min", plates.share_of, share=share, area=float(np.median(across.area))
                ),
                at,
            )
    elif face is span_face(sections) and (spans := where_bent(sections, face, 1 - axis)).any():
        at, own = (
            int(np.argmax(np.where(spans, across.area / (bars.area + 1e-9), -1).round(6))),
            sheet.fork(),
        )
        share = own.parameter("secondary_steel_pct")
        yield judged(
            own, own.apply("a_s_min", plates.share_of, share=share, area=float(across.area[at])), at
        )


def span_face(sections: Sections) -> Face:
    """The face whose main bars need distribution bars: the one in tension over the most area."""
    return max(
        Face, key=lambda face: sum(int(where_bent(sections, face, axis).sum()) for axis in (0, 1))
    )


def widest_spacing(
    sections: Sections, sheet: Sheet, limits: Limits, face: Face, axis: int
) -> float:
    if sections.zone.subject == "wall":
        is_vertical = sections.steel.direction(axis) == "v"
        multiple = sheet.parameter("wall_spacing_over_thickness") if is_vertical else np.inf
        return sheet.record(
            "s_max", min(sheet.parameter("wall_spacing_mm"), multiple * sections.thickness), "mm"
        )
    is_main = bool(where_bent(sections, face, axis).any())
    return float(limits.write_bar_spacing(sheet, sections.thickness, is_main, at_peak=is_main))


def spacing(sections: Sections) -> Finding | None:
    sheet = sections.sheet()
    limits = Limits.of(sheet, sections.materials, is_plate=True)
    findings = [f for layer in LAYERS for f in _spacing(sections, sheet, limits, *layer)]
    return worst(findings) if findings else None


def _spacing(
    sections: Sections, sheet: Sheet, limits: Limits, face: Face, axis: int
) -> Iterator[Finding]:
    """Absent bars are for the rule on the least steel."""
    bars, name = sections.layers(face, axis), sections.name(face, axis)
    m = np.maximum(*(sections.demands.of(Situation.ULTIMATE, face, each).plain for each in (0, 1)))
    is_bent = any(where_bent(sections, face, each).any() for each in (0, 1))
    counts = (bars.area > 0) & (
        True if sections.zone.subject == "wall" else is_bent & (m >= 0.9 * m.max())
    )
    if not counts.any():
        return
    at = int(np.flatnonzero(counts)[median_station(bars.spacing[counts])])
    own, pitch, size = sheet.fork(), float(bars.spacing[at]), float(bars.diameter[at])
    sections.place(own, sections.zone.stations.points[at])
    yield own.require(
        round(pitch, 3), widest_spacing(sections, own, limits, face, axis), "mm", name
    )
    gap = limits.write_least_gap(own, size)
    yield own.require(gap, pitch - size, "mm", say("the gap between the {}", name))


def cover(subject: Subject) -> Check:
    def check(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
        zones = sections_of(member, context, sheet)[0] if is_ordinary_concrete(member) else []
        if zones and zones[0].zone.subject == subject:
            findings = list(filter(None, (_cover(zones[0], sheet.fork(), face) for face in Face)))
            yield from [worst(findings)] if findings else []

    return check


def _cover(sections: Sections, sheet: Sheet, face: Face) -> Finding | None:
    """A cover that is neither given nor modelled is assumed to be the nominal one."""
    steel, member = sections.steel, sections.member
    is_modelled = steel.source(face) == MODEL and steel.has_modelled(face)
    if steel.given_cover(face) is None and not is_modelled:
        return None
    outermost = min(
        (sections.layers(face, axis) for axis in (0, 1)),
        key=lambda bars: float(np.median(bars.cover)),
    )
    on_soil = steel.key(face) == "bottom" and sections.zone.subject in ("raft", "footing")
    size, is_inner = float(outermost.diameter.max()), steel.key(face) == "inner"
    least = nominal_cover(member, sections.context, sheet, size, True, on_soil, is_inner)
    return sheet.require(
        least, round(steel.cover(face), 4), "mm", say("the {} face", steel.key(face))
    )
