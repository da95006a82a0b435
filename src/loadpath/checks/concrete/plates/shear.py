"""Shear across a plate, without links or with those that stand at each cut."""

from dataclasses import dataclass

import numpy as np

from loadpath.checks.concrete.plates import maps
from loadpath.checks.concrete.plates.sections import Sections
from loadpath.checks.concrete.plates.zone import Zone
from loadpath.checks.concrete.section.limits import Limits
from loadpath.checks.concrete.section.shear import Shear
from loadpath.checks.sheet import Finding, Sheet
from loadpath.geometry.plan import Array
from loadpath.loads.combinations import strength_situations, worst_factors
from loadpath.model.bars import Mask
from loadpath.reinforcement.modelled import Face
from loadpath.reinforcement.plates import PROJECT
from loadpath.sentences import say

UNIT = "kN/m"
_HELP_OF_COMPRESSION = 0.12


@dataclass(frozen=True, eq=False)
class CutForces:
    """Each of shape (combinations, cuts)."""

    v: Array
    m: Array
    sigma: Array

    @staticmethod
    def of(zone: Zone) -> "CutForces":
        cuts = zone.cuts
        axial = np.zeros(cuts.shears.shape) if cuts.axial is None else cuts.axial
        factors = np.array(
            [
                worst_factors(zone.actions, sign * cuts.shears - _HELP_OF_COMPRESSION * axial, each)
                for each in strength_situations(zone.actions)
                for sign in (1, -1)
            ]
        )
        v, m, n = ((factors * each).sum(axis=1) for each in (cuts.shears, cuts.moments, axial))
        return CutForces(np.abs(v), m, n / zone.plate.thickness)


def cut_forces(sections: Sections) -> CutForces:
    return sections.context.for_any_bars(
        (CutForces, sections.zone), lambda: CutForces.of(sections.zone)
    )


def cuts_of(sections: Sections, face: Face, axis: int) -> Mask:
    """By combination and cut: whether this layer is the tension chord."""
    is_inner = cut_forces(sections).m > -sections.negligible
    axes = np.abs(sections.zone.cuts.normals).argmax(axis=1)
    return np.asarray((is_inner == (face is Face.INNER)) & (axes == axis))


def takes_links(sections: Sections, sheet: Sheet) -> bool:
    return sections.thickness > sheet.parameter("thinnest_slab_with_links_mm") - 1e-4


class _Resistance:
    def __init__(self, sections: Sections, sheet: Sheet) -> None:
        self.forces = forces = cut_forces(sections)
        self.shear = Shear.of(sheet, sections.materials, sections.member)
        inner, outer = (steel_across(sections, face, sections.zone.cuts.points) for face in Face)
        # Near a point of no moment, either face may be taken for the tension chord.
        is_inner = np.where(
            np.abs(forces.m) < sections.negligible, inner[0] >= outer[0], forces.m > 0
        )
        self.is_inner = is_inner
        self.a_sl, self.d = np.where(is_inner, inner[:, None], outer[:, None])
        self.concrete = self.shear.without_links(1.0, self.d, self.a_sl, forces.sigma)
        self.ratio, self.spacing = np.zeros((2, forces.v.shape[1]))
        wanted = (forces.v > 0.2 * self.concrete).any(axis=0) | (
            sections.steel.link_source() == PROJECT
        )
        if sections.steel.link_source() and takes_links(sections, sheet):
            points = sections.zone.cuts.points[wanted]
            self.ratio[wanted], self.spacing[wanted] = sections.steel.links(
                points, max(0.3, sections.thickness)
            )
        self.truss = np.zeros(forces.v.shape)
        if self.ratio.any():
            limits = Limits.of(sheet.blank(), sections.materials, is_plate=True)
            counts = (self.ratio > 0) & (
                self.spacing <= np.minimum(limits.leg_spacing(self.d), 2 * self.d)
            )
            self.truss = counts * self.shear.with_links(1.0, self.d, self.ratio, forces.sigma)[0]
        self.ratios = forces.v / np.maximum(np.maximum(self.concrete, self.truss), 1e-9)


def steel_across(sections: Sections, face: Face, points: Array) -> Array:
    """The anchored area and its depth across each cut, if it lay at these points."""
    cuts = sections.zone.cuts
    both = [
        sections.steel.layers(face, axis, points, cuts.widths, sections.bond(face))
        for axis in (0, 1)
    ]
    shares = cuts.normals.T**2
    return np.array(
        [
            (shares * [each.area for each in both]).sum(axis=0),
            (shares * [each.depth for each in both]).sum(axis=0),
        ]
    )


def shear(sections: Sections) -> Finding | None:
    if not len(sections.zone.cuts.points):
        return None
    if sections.is_bare:
        return sections.lacking(list(Face), float(cut_forces(sections).v.max()), UNIT)
    sheet = sections.sheet()
    found = _Resistance(sections, sheet)
    at = np.unravel_index(np.argmax(found.ratios.round(6)), found.ratios.shape)
    v_ed, face = float(found.forces.v[at]), Face.INNER if found.is_inner[at] else Face.OUTER
    with_most_steel = found.shear.without_links(
        1.0, found.d[at], found.d[at], found.forces.sigma[at]
    )
    if found.ratios[at] > 1 and not sections.steel.is_known(face) and v_ed < with_most_steel:
        return sections.lacking([face], v_ed, UNIT)
    sheet.draw("shear", lambda: maps.shear(sections, found.forces.v.max(axis=0)))
    sections.place(sheet, sections.zone.cuts.points[at[1]])
    d, sigma = sheet.record("d", float(found.d[at]), "mm"), float(found.forces.sigma[at])
    a_sl = sheet.record("a_sl", float(found.a_sl[at]), "mm2/m")
    v_rd = found.shear.write_without_links(sheet, 1.0, d, a_sl, sigma)
    if found.truss[at] <= v_rd:
        return sheet.compare(v_ed, v_rd, UNIT, say("without links"))
    ratio = sheet.record("rho_w", float(found.ratio[at[1]]), "%")
    v_rd, _ = found.shear.write_with_links(sheet, 1.0, d, ratio, sigma)
    return sheet.compare(v_ed, v_rd, UNIT, say("with links"))


def links(sections: Sections) -> Finding | None:
    """Links that are relied on must be close enough, and enough."""
    if not len(sections.zone.cuts.points) or not sections.steel.link_source():
        return None
    sheet = sections.sheet()
    found = _Resistance(sections, sheet)
    relied_on = (found.forces.v > found.concrete) & (found.ratio > 0)
    if not relied_on.any():
        return None
    limits = Limits.of(sheet, sections.materials, is_plate=True)
    sparse = limits.least_links(1.0) / np.maximum(found.ratio, 1e-12)
    far = found.spacing / limits.link_spacing(found.d)
    at = np.unravel_index(np.argmax(relied_on * np.maximum(sparse, far)), far.shape)
    sections.place(sheet, sections.zone.cuts.points[at[1]])
    if sparse[at[1]] > far[at]:
        least = limits.write_least_links(sheet, 1.0)
        return sheet.require(least, float(found.ratio[at[1]]), "%", say("the least links"))
    widest = limits.write_link_spacing(sheet, float(found.d[at]))
    return sheet.require(float(found.spacing[at[1]]), widest, "mm", say("the spacing of the links"))
