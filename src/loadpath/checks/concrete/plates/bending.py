"""Bending with twisting and axial force, against the bars that are anchored at each place."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from loadpath.analysis.strips import Strips
from loadpath.checks.concrete.plates import maps, required
from loadpath.checks.concrete.plates.demands import LAYERS, Combined
from loadpath.checks.concrete.plates.sections import Sections
from loadpath.checks.concrete.plates.steel import unknown_faces
from loadpath.checks.sheet import Finding, Sheet, worst
from loadpath.codes.ec2 import plates
from loadpath.geometry.plan import Array
from loadpath.loads.combinations import Situation
from loadpath.reinforcement.modelled import Face
from loadpath.report.results import Status
from loadpath.sentences import say

UNIT = "kNm/m"
_BLOCK = 0.8


@dataclass(frozen=True, eq=False)
class _Ratios:
    """Of one layer, for each combination and station."""

    forces: Combined
    resistances: Array
    """Shape (combinations, k, 2), along both axes."""
    ratios: Array


def bending(sections: Sections) -> Finding:
    if sections.is_bare:
        return sections.lacking(list(Face), sections.demands.peak, UNIT)
    return _with_known_bars(sections).with_steel(partial(required.of_known_bars, sections))


def _with_known_bars(sections: Sections) -> Finding:
    ratios = {layer: _ratios(sections, *layer) for layer in LAYERS}
    sheet = sections.sheet()
    for (face, axis), each in ratios.items():
        sheet.record(f"m_ed_{sections.symbol(face, axis)}", float(each.forces.m.max()), UNIT)
    utilisations = {layer: each.ratios.max(axis=0) for layer, each in ratios.items()}
    sheet.draw("bending", partial(maps.bending, sections, utilisations))
    for face in unknown_faces(sections.steel):
        sheet.assume(say("no {} bars are known, and none are counted", sections.steel.key(face)))
    elastic = worst(_judge(sections, sheet.fork(), *layer, each) for layer, each in ratios.items())
    if elastic.status is Status.PASS:
        return elastic
    plastic = _redistributed(sections, sheet.fork(), ratios)
    if plastic is None or (plastic.status is Status.FAIL and elastic.status is Status.INCOMPLETE):
        return elastic
    return plastic if worst([elastic, plastic]) is elastic else elastic


def _ratios(sections: Sections, face: Face, axis: int) -> _Ratios:
    forces, own = sections.demands.of(Situation.ULTIMATE, face, axis), sections.materials
    if sections.zone.stations.axial is None:
        both = [sections.pure_bending(face, each) for each in (0, 1)]
    else:
        both = [
            sections.strips(face, each, True).resistance(n, own.concrete, own.steel)
            for each, n in enumerate(np.moveaxis(forces.axial, -1, 0))
        ]
    resistances = np.broadcast_to(np.stack(both, axis=-1), forces.axial.shape)
    counted = np.maximum(resistances, sections.negligible)
    scaled = forces.moments[..., :2] / counted
    twist = forces.moments[..., 2] / np.sqrt(counted.prod(axis=-1))
    ratios = scaled.mean(axis=-1) + np.hypot((scaled[..., 0] - scaled[..., 1]) / 2, twist)
    # A ratio belongs to the direction that uses more of its bars, and not to absent ones that do.
    is_absent = resistances < sections.negligible
    direct = np.where(is_absent[..., axis], 0.0, scaled[..., axis])
    is_its_own = (scaled[..., axis] >= scaled[..., 1 - axis]) & (
        (ratios > 1) | ~is_absent.any(axis=-1)
    )
    ratios = np.maximum(np.where(is_its_own, ratios, direct), 0.0)
    is_overwhelmed = (resistances[..., axis] <= 0) & (
        np.abs(forces.n) * sections.thickness / 3 > sections.negligible
    )
    return _Ratios(forces, resistances, np.where(is_overwhelmed, np.inf, ratios))


def _judge(sections: Sections, sheet: Sheet, face: Face, axis: int, found: _Ratios) -> Finding:
    case, at = np.unravel_index(np.argmax(found.ratios.round(6)), found.ratios.shape)
    ratio, (r_u, r_v) = float(found.ratios[case, at]), found.resistances[case, at]
    m_u, m_v, m_uv = map(float, found.forces.moments[case, at])
    m_rd, layers = float((r_u, r_v)[axis]), sections.layers(face, axis, True)
    is_absent = m_rd < sections.negligible
    m_ed = max(float(found.forces.m[case, at]), sections.negligible) if is_absent else ratio * m_rd
    if ratio > 1 and not sections.steel.is_known(face):
        return sections.lacking([face], m_ed, UNIT)
    if min(r_u, r_v) >= sections.negligible and m_uv:
        r_u, r_v = float(r_u), float(r_v)
        sheet.apply("ratio", plates.yield_ratio, m_u=m_u, m_v=m_v, m_uv=m_uv, r_u=r_u, r_v=r_v)
    sections.place(sheet, sections.zone.stations.points[at])
    sheet.record("m", (m_u, m_v)[axis], UNIT)
    sheet.record("m_twist", m_uv, UNIT)
    if sections.zone.stations.axial is not None:
        sheet.record("n", float(found.forces.n[case, at]), "kN/m")
    sheet.record("a_s", float(layers.area[at]), "mm2/m")
    sheet.record("d", float(layers.depth[at]), "mm")
    sheet.record("m_rd", m_rd, UNIT)
    if is_absent and ratio <= 1:
        m_ed, m_rd = 0.0, sections.negligible
    words = say("its axial force alone breaks it") if np.isinf(ratio) else sections.name(face, axis)
    return sheet.compare(m_ed, m_rd, UNIT, words)


def _redistributed(
    sections: Sections, sheet: Sheet, ratios: dict[tuple[Face, int], _Ratios]
) -> Finding | None:
    """The panel's collapse load, where its sections are ductile enough."""
    own, collapse = sections.materials, sections.zone.collapse
    if collapse is None or not sheet.option("plastic_slabs"):
        return None
    layers = [sections.layers(*layer) for layer in LAYERS]
    x_over_d = (
        max(float((each.area / each.depth).max()) for each in layers)
        * own.f_yd
        / (_BLOCK * own.f_cd)
    )
    grade = sections.member.settings.rebar or sections.context.project.materials.rebar or ""
    key = "plastic_x_over_d_high" if own.f_ck > 50e3 else "plastic_x_over_d"
    if sheet.record("x_over_d", x_over_d) > sheet.parameter(key) or grade.endswith("A"):
        return None
    span = max(float(ratios[Face.INNER, axis].resistances[..., axis].max()) for axis in (0, 1))
    spread = sheet.parameter("plastic_moment_ratio")
    factor = collapse(sheet, partial(_resistances, sections, span, spread))
    if not factor or not span:
        return None
    sheet.record("collapse_factor", factor)
    sheet.assume(say("moments are redistributed, which needs bars of ductility class B or C"))
    finding = sheet.compare(span / factor, span, UNIT, say("in the span, after redistribution"))
    return replace(finding, method="plastic")


def _resistances(sections: Sections, span: float, spread: float, points: Array) -> Array:
    """Support moments count within a ratio of the span's, so that no hinge must turn far."""
    own, width = sections.materials, float(np.median(sections.zone.stations.widths))
    found = []
    for face, axis in LAYERS:
        bars = sections.steel.layers(face, axis, points, min(width, 1.0), sections.bond(face))
        strips = Strips(sections.thickness, bars.area, bars.depth, 0.0, bars.depth)
        moments = strips.resistance(0.0, own.concrete, own.steel)
        if face is Face.OUTER:
            moments = np.minimum(moments, spread * span) * (moments.max() >= span / spread)
        found.append(moments)
    return np.column_stack(found)
