"""For a plate with no known bars: can any permitted bars make it pass, and which does it need?"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from loadpath.analysis.strips import Strips
from loadpath.checks.concrete.plates import maps
from loadpath.checks.concrete.plates.demands import LAYERS
from loadpath.checks.concrete.plates.detailing import (
    AREA,
    least_in_wall,
    span_face,
    where_bent,
    widest_spacing,
)
from loadpath.checks.concrete.plates.meshes import MESHES
from loadpath.checks.concrete.plates.required import required
from loadpath.checks.concrete.plates.sections import Sections, on_zones, sections_of
from loadpath.checks.concrete.plates.service import in_service
from loadpath.checks.concrete.plates.shear import cut_forces, cuts_of, takes_links
from loadpath.checks.concrete.plates.zone import Subject
from loadpath.checks.concrete.section.limits import Limits
from loadpath.checks.concrete.section.service import Service
from loadpath.checks.concrete.section.shear import Shear
from loadpath.checks.context import Check, Context
from loadpath.checks.kinds import is_ordinary_concrete
from loadpath.checks.sheet import Finding, Missing, Sheet
from loadpath.checks.trial_bars import LINK_GRIDS, faces_of
from loadpath.geometry.plan import Array
from loadpath.loads.combinations import Situation
from loadpath.model.bars import Mask
from loadpath.model.elements import Role
from loadpath.project.notation import LinkGrid, MeshLayer, Spaced
from loadpath.reinforcement.laid import Layers
from loadpath.reinforcement.modelled import Face
from loadpath.report.results import Status, SteelNeed
from loadpath.sentences import say, series
from loadpath.supports.members import Member

_SIZES, _SPACINGS = np.array([(bars.diameter, bars.spacing) for bars in MESHES]).T[..., None]
_AREAS = np.pi * _SIZES**2 / 4 / _SPACINGS
"""A row for each mesh."""


@dataclass(frozen=True, eq=False)
class _Options:
    """What each standard mesh does as one layer, at that layer's critical stations."""

    layers: Layers
    m_ed: float
    m_most: float
    has_room: bool
    is_needed: bool
    is_strong: Mask
    passes: Mask
    place: Array

    @property
    def ratio(self) -> float:
        return round(self.m_ed / max(self.m_most, 1e-9), 6)


@dataclass(frozen=True)
class Design:
    finding: Finding
    bars: dict[tuple[Face, int], Spaced]
    links: LinkGrid | None = None


def design(sections: Sections, at_least: Mapping[tuple[Face, int], float] | None = None) -> Design:
    """`at_least` gives the areas that another rule asks of some layers."""
    sheet = sections.sheet()
    service = Service.of(sheet, sections.materials, sections.member)
    limits = Limits.of(sheet, sections.materials, is_plate=True)
    if sheet.is_blocked:
        return Design(sheet.incomplete(), {})
    sheet.draw("required", partial(maps.required, sections))
    options: dict[tuple[Face, int], _Options] = {}
    covered = dict.fromkeys(LAYERS, 0.0)
    while covered:
        for layer, over in covered.items():
            each = _options(sections, sheet, service, limits, layer, over)
            is_enough = _AREAS[:, 0] >= 0.999 * (at_least or {}).get(layer, 0.0)
            options[layer] = replace(each, passes=each.passes & is_enough)
            sheet.record(f"m_ed_{sections.symbol(*layer)}", each.m_ed, "kNm/m")
        if beyond := _beyond_any_mesh(sections, sheet, options):
            return _refused(beyond)
        chosen = {key: int(np.argmax(o.passes)) for key, o in options.items() if o.is_needed}
        chosen = _with_distribution_bars(sections, sheet, options, chosen)
        found = _for_shear(sections, sheet, options, chosen)
        if isinstance(found, Finding):
            return _refused(found)
        links, covered = found, dict(_lying_deeper(sections, options, chosen))
    steel = _record_needs(sections, sheet, options, chosen, links is not None)
    bars = {layer: MESHES[chosen[layer]] for layer in LAYERS if layer in chosen}
    tightest = max(options.values(), key=lambda each: each.ratio)
    finding = sheet.compare(tightest.m_ed, tightest.m_most, "kNm/m")
    message = sheet.verdict(True, _in_words(sections, bars, links)).message
    return Design(replace(finding, message=message, steel=steel), bars, links)


def _lying_deeper(
    sections: Sections,
    options: dict[tuple[Face, int], _Options],
    chosen: dict[tuple[Face, int], int],
) -> Iterator[tuple[tuple[Face, int], float]]:
    """The second layers that lie under thicker bars than they were chosen for, with that size."""
    for face in Face:
        first, second = ((face, axis) for axis in _inward(sections, face))
        if first in chosen and second in chosen:
            over = MESHES[chosen[first]].diameter
            taken = options[second].layers.cover[chosen[second], 0] - sections.steel.cover(face)
            if over > taken + 1e-6:
                yield second, over


def _record_needs(
    sections: Sections,
    sheet: Sheet,
    options: dict[tuple[Face, int], _Options],
    chosen: dict[tuple[Face, int], int],
    has_links: bool,
) -> tuple[SteelNeed, ...]:
    """At the depths of the chosen meshes."""
    count = len(sections.zone.stations.points)
    rows: list[SteelNeed] = []
    bars = {
        layer: Layers(*(np.full(count, v[chosen.get(layer, 0), 0]) for v in _columns(each.layers)))
        for layer, each in options.items()
    }
    needs = required(sections, bars, has_links)
    for layer in (layer for layer in LAYERS if needs[layer].greatest):
        sheet.record(f"a_s_{sections.symbol(*layer)}", needs[layer].greatest, AREA)
        rows += needs[layer].rows(sections.name(*layer), AREA)
    sheet.record("a_s_required", max(each.greatest for each in needs.values()), AREA)
    return tuple(rows)


def _columns(layers: Layers) -> tuple[Array, ...]:
    return np.broadcast_arrays(*vars(layers).values())


def _beyond_any_mesh(
    sections: Sections, sheet: Sheet, options: dict[tuple[Face, int], _Options]
) -> Finding | None:
    for layer, each in sorted(options.items(), key=lambda item: -item[1].ratio):
        if not each.is_strong.any():
            sections.place(sheet, each.place)
            if each.m_ed <= sections.negligible:
                return _without_a_moment(sheet, each)
            most = min(each.m_most, 0.999 * each.m_ed)
            return sheet.compare(each.m_ed, most, "kNm/m", sections.name(*layer))
    for layer, each in options.items():
        if not each.passes.any():
            sections.place(sheet, each.place)
            words = say("stresses or crack widths at the {}", sections.name(*layer))
            return sheet.verdict(False, words)
    return None


def _without_a_moment(sheet: Sheet, options: _Options) -> Finding:
    if options.has_room:
        return sheet.verdict(False, say("its axial force alone breaks it"))
    sheet.need(Missing("thin plate", say("a method for a section too thin for bars at both faces")))
    return sheet.incomplete()


def _refused(finding: Finding) -> Design:
    message = say("no bars can make it pass: {}", finding.message)
    return Design(
        replace(finding, message=message) if finding.status is Status.FAIL else finding, {}
    )


def _in_words(
    sections: Sections, bars: dict[tuple[Face, int], Spaced], links: LinkGrid | None
) -> str:
    steel = sections.steel
    faces = (
        say(
            "{} bars {}",
            steel.key(face),
            ", ".join(
                str(MeshLayer(steel.direction(axis), (bars[face, axis],)))
                for axis in _inward(sections, face)
                if (face, axis) in bars
            ),
        )
        for face in Face
        if any(own is face for own, _ in bars)
    )
    return say(
        "It passes with {}",
        series([*faces, say("links {}", str(links)) if links else None], " and "),
    )


def _inward(sections: Sections, face: Face) -> tuple[int, int]:
    """The axes from the face: first a wall's vertical bars, or those of the greater moment."""
    if sections.member.role is Role.WALL:
        first = int(sections.steel.direction(1) == "v")
    else:
        peaks = [sections.demands.of(Situation.ULTIMATE, face, each).m.max() for each in (0, 1)]
        first = int(peaks[1] > 1.001 * peaks[0])
    return first, 1 - first


def _every_mesh(sections: Sections, face: Face, axis: int, over: float) -> Layers:
    """The second layer lies under bars of its own size, or of the size `over`."""
    is_second = axis == _inward(sections, face)[1]
    cover = sections.steel.cover(face) + is_second * np.maximum(_SIZES, over)
    depths = np.maximum(sections.thickness - cover - _SIZES / 2, 1e-3)
    return Layers(_AREAS, depths, _SIZES, _SPACINGS, cover)


def _options(
    sections: Sections, sheet: Sheet, service: Service, limits: Limits,
    layer: tuple[Face, int], over: float,
) -> _Options:  # fmt: skip
    own, h, (face, axis) = sections.materials, sections.thickness, layer
    forces = sections.demands.of(Situation.ULTIMATE, face, axis)
    layers = _every_mesh(sections, face, axis, over)
    is_wall = sections.zone.subject == "wall"
    strips = Strips(h, _AREAS, layers.depth, _AREAS * is_wall, h - layers.depth)
    at = forces.critical(h)
    m, n = forces.m[:, None, at], forces.n[:, None, at]
    m_rd = strips.resistance(n, own.concrete, own.steel)
    fits = (limits.most_steel(h) >= _AREAS)[:, 0] & (layers.depth[:, 0] > h / 2)
    is_strong = fits & ((m_rd >= m) & (m_rd > 0)).all(axis=(0, 2))
    is_bent = bool(where_bent(sections, face, axis).any())
    least = np.maximum(
        is_bent * limits.least_steel(1.0, layers.depth[:, 0]),
        least_in_wall(sections, sheet.blank(), axis) if is_wall else 0.0,
    )
    is_needed = (
        is_wall
        or float(m.max()) > sections.negligible
        or float(n.min()) * h / 3 < -sections.negligible
    )
    widest = widest_spacing(sections, sheet.blank(), limits, face, axis)
    passes = (
        is_strong
        & (_AREAS[:, 0] >= least)
        & (_SPACINGS[:, 0] <= max(widest, _SPACINGS.min()) + 1e-6)
    )
    if is_needed:
        rare = sections.demands.of(Situation.RARE, face, axis).critical(h)
        for ratios in in_service(sections, service, strips, layers, face, axis, rare):
            passes &= (ratios <= 1).all(axis=(0, 2))
    governing = np.unravel_index(np.argmax(m), m.shape)
    m_most = float(m_rd[governing[0], :, governing[2]].max(where=fits, initial=0.0))
    place = sections.zone.stations.points[at[governing[2]]]
    return _Options(
        layers, float(m.max()), m_most, bool(fits.any()), is_needed, is_strong, passes, place
    )


def _with_distribution_bars(
    sections: Sections,
    sheet: Sheet,
    options: dict[tuple[Face, int], _Options],
    chosen: dict[tuple[Face, int], int],
) -> dict[tuple[Face, int], int]:
    is_wall = sections.zone.subject == "wall"
    share = sheet.parameter("wall_horizontal_share_pct" if is_wall else "secondary_steel_pct")
    result = dict(chosen)
    spanning = span_face(sections)
    for face, axis in LAYERS:
        if is_wall or face is spanning:
            least = share * _AREAS[chosen.get((face, 1 - axis), 0), 0]
            enough = options[face, axis].passes & (_AREAS[:, 0] >= least)
            result[face, axis] = (
                int(np.argmax(enough)) if enough.any() else chosen.get((face, axis), 0)
            )
    return result


def _for_shear(
    sections: Sections,
    sheet: Sheet,
    options: dict[tuple[Face, int], _Options],
    chosen: dict[tuple[Face, int], int],
) -> Finding | LinkGrid | None:
    """Links, or else more bars, which it puts into `chosen`. A finding if neither will do."""
    if not len(sections.zone.cuts.points):
        return None
    forces, shear = cut_forces(sections), Shear.of(sheet, sections.materials, sections.member)
    sheet.record("v_ed", float(forces.v.max()), "kN/m")
    links: LinkGrid | None = None
    for face, axis in LAYERS:
        own = cuts_of(sections, face, axis)
        if not own.any():
            continue
        at = np.unravel_index(np.argmax(own * forces.v), own.shape)
        v_ed, sigma = float(forces.v[at]), float(forces.sigma[at])
        layers = options[face, axis].layers
        v_rd = shear.without_links(1.0, layers.depth[:, 0], layers.area[:, 0], sigma)
        index, passes = chosen.get((face, axis), 0), options[face, axis].passes
        d = float(layers.depth[index, 0])
        plain = v_rd[index] if (face, axis) in chosen else shear.without_links(1.0, d, 0.0, sigma)
        if plain >= v_ed:
            continue
        heavier = passes & (v_rd >= v_ed) & (np.arange(len(MESHES)) >= index)
        grid = _links(sections, sheet, shear, v_ed, d, sigma)
        if heavier.any() and (grid is None or _AREAS[np.argmax(heavier), 0] < 2 * _AREAS[index, 0]):
            chosen[face, axis] = int(np.argmax(heavier))
        elif grid is not None:
            links = max(links or grid, grid, key=lambda each: each.ratio)
        else:
            truss = shear.with_links(1.0, d, LINK_GRIDS[-1].ratio, sigma)[0]
            truss *= takes_links(sections, sheet)
            most = min(max(float(v_rd.max(where=passes, initial=0.0)), truss), 0.999 * v_ed)
            sections.place(sheet, sections.zone.cuts.points[at[1]])
            return sheet.compare(v_ed, most, "kN/m", say("shear"))
    return links


def _links(
    sections: Sections, sheet: Sheet, shear: Shear, v_ed: float, d: float, sigma: float
) -> LinkGrid | None:
    limits = Limits.of(sheet.blank(), sections.materials, is_plate=True)
    needed = max(shear.required_links(v_ed, 1.0, d, sigma)[0], limits.least_links(1.0))
    fitting = (g for g in LINK_GRIDS if g.ratio >= needed and g.spacing <= limits.link_spacing(d))
    return next(fitting, None) if takes_links(sections, sheet) else None


def feasible(
    subject: Subject, verdict: Callable[[Sections], Finding] = lambda each: design(each).finding
) -> Check:
    judge = on_zones(subject, lambda each: verdict(each) if each.is_bare else None, True)

    def check(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
        settings = context.detailing.settings_of(member)
        if all(getattr(settings, key) is None for key in faces_of(member)):
            zones = sections_of(member, context, sheet)[0] if is_ordinary_concrete(member) else []
            if any(each.is_bare for each in zones) or not len(context.detailing.legs_of(member)):
                yield from judge(member, context, sheet)

    return check
