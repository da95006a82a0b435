"""The slab's bars across a composite beam, against the shear that the studs bring."""

from collections.abc import Iterator

import numpy as np

from loadpath.checks.composite import basis
from loadpath.checks.composite.basis import BOTTOM, TOP
from loadpath.checks.composite.girder import Girder
from loadpath.checks.sheet import Finding, Sheet
from loadpath.codes.ntc2018 import composite as ntc
from loadpath.report.results import Status
from loadpath.sentences import say

_RUN = 4
"""The slab evens out the shear over this many spaces between studs."""


def plane_resistance(h_f: float, tie: float, f_cd: float, sheet: Sheet) -> float:
    plane = {"h_f": h_f, "nu": sheet.parameter("strut_strength_factor"), "f_cd": f_cd, "tie": tie}
    cot_max = sheet.parameter("transverse_cot_max")
    cot_theta = sheet.apply("cot_theta", ntc.strut_angle, cot_max=cot_max, **plane)
    return sheet.apply("v_rd_plane", ntc.plane_resistance, cot_theta=cot_theta, **plane)


def _crowding(girder: Girder) -> float:
    """How much denser the studs are at their closest than from the peak to a support."""
    studs, x = girder.studs, girder.bay.x
    if studs.is_even or len(studs.x) <= _RUN:
        return 1.0
    passed = studs.forces.cumsum() - studs.forces / 2
    closest = ((passed[_RUN:] - passed[:-_RUN]) / (studs.x[_RUN:] - studs.x[:-_RUN])).max()
    mean = girder.n_c[girder.peak] / min(x[girder.peak] - x[0], x[-1] - x[girder.peak])
    return max(float(closest / mean), 1.0) if mean > 0 else 1.0


def transverse(girder: Girder, sheet: Sheet) -> Iterator[Finding]:
    """The sheet is not counted, nor are bars in the ribs. A face with unknown bars has none."""
    section, x, peak = girder.section, girder.bay.x, girder.peak
    length = max(min(x[peak] - x[0], x[-1] - x[peak]), 0.1)
    force = min(float(girder.n_c[peak]), section.n_full)
    v_ed = sheet.apply("v_ed", ntc.shear_flow, force=force, length=length / _crowding(girder))
    rho_min = sheet.parameter("transverse_steel_pct")
    least = sheet.apply("a_s_min", ntc.least_transverse_steel, rho_min=rho_min, h_c=section.topping)
    points = np.array([girder.strip.point(each) for each in np.linspace(x[0], x[-1], 9)[1:-1]])
    faces = {"top": TOP} if girder.ribs else {"top": TOP, "bottom": BOTTOM}
    meshes = {
        name: basis.mesh_of(girder.slab, face, girder.strip.normal, points, girder.context, sheet)
        for name, face in faces.items()
    }
    areas = {name: float(mesh.area.min()) for name, mesh in meshes.items() if mesh}
    ties = {name: areas[name] * mesh.f_yd for name, mesh in meshes.items() if mesh}
    area = sheet.record("a_sf", sum(areas.values()), "mm2/m")
    v_rd = _resistance(girder, sum(ties.values()), ties.get("bottom", 0.0), sheet)
    in_shear, of_steel = sheet.fork(say("shear")), sheet.fork(say("least steel"))
    girder.studs.doubt_their_range(in_shear)
    for own, judge, figures in (
        (in_shear, in_shear.compare, (v_ed, v_rd, "kN/m")),
        (of_steel, of_steel.require, (least, area, "mm2/m")),
    ):
        if judge(*figures).status is Status.FAIL:
            for name in (name for name in faces if name not in areas):
                own.need(basis.no_mesh(girder.slab, name))
        yield judge(*figures)


def _resistance(girder: Girder, tie: float, bottom_tie: float, sheet: Sheet) -> float:
    """Through the topping on the wider side, and in a solid slab round the studs."""
    section, studs = girder.section, girder.studs
    share = float(girder.flange.sides.max()) / section.width
    v_rd = plane_resistance(section.topping, tie, section.f_cd, sheet) / share
    if girder.ribs:
        return v_rd
    girth = 2 * studs.height + 1.5 * studs.diameter
    around = plane_resistance(girth, 2 * bottom_tie, section.f_cd, sheet.blank())
    return min(v_rd, sheet.record("v_rd_round_studs", around, "kN/m"))
