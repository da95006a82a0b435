"""A steel column in buckling, and the plates at its ends."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from loadpath.analysis.interaction import principal_axes
from loadpath.checks.context import Context
from loadpath.checks.itc2017.column_shaft import Shaft, own_check
from loadpath.checks.itc2017.materials import strengths
from loadpath.checks.sheet import PROJECT_FILE, Finding, Missing, Sheet
from loadpath.codes.sia263 import base_plate, buckling, connections
from loadpath.geometry.plan import SNAP
from loadpath.project.schema import EndPlate
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.units import MM, MPA

_KNOWN_GRADE = "S355"
_KNOWN_THICKNESSES_MM = (20, 70, 140, 260)
_OWN_STRENGTH, _OWN_CURVE = "steel_f_y_N_mm2", "buckling_alpha_other"
_PLATES = {"base_plate": "the base plate", "head_plate": "the head plate"}
_NO_GRADE = Missing("steel", "the structural steel's grade", "materials", ('steel = "S355"',))


@dataclass(frozen=True)
class _Limit:
    """The force at which one part gives way."""

    name: str
    force: float
    at_best: float
    """More than `force` where a cautious value stands in for one that is not published."""
    unknown: str = _OWN_STRENGTH


def judge_steel(
    sheet: Sheet, column: Member, shaft: Shaft, n_d: float, context: Context
) -> Finding:
    circle = _as_circle(shaft.section)
    limits = [_buckling(sheet, column, circle or shaft.section, shaft.clear_height)]
    if circle is None or circle.interiors:
        sheet.doubt(own_check("end plates are covered for solid round columns only"))
    else:
        for key, z in zip(_PLATES, shaft.ends, strict=True):
            limits += _end_plate(sheet, column, circle, key, z, n_d, context)
    if sheet.is_blocked:
        return sheet.incomplete(n_d, "kN")
    exceeded = [limit for limit in limits if n_d > limit.at_best]
    governing = min(exceeded or limits, key=lambda limit: limit.force)
    if n_d > governing.force and not exceeded:
        sheet.option(governing.unknown)
        return sheet.incomplete(n_d, "kN")
    return sheet.compare(n_d, governing.force, "kN", governing.name)


def _buckling(sheet: Sheet, column: Member, section: Polygon, l_k: float) -> _Limit:
    area = sheet.measure("a", section.area, "mm2")
    i = sheet.measure("i", float(principal_axes(section)[0][0]), "mm")
    thickness = sheet.measure("t", 2 * shapely.maximum_inscribed_circle(section, 1e-4).length, "mm")
    if section.interiors:
        sheet.assume("the hollow section is not filled with concrete")
    f_y, highest_f_y = _yield_strengths(sheet, column, thickness)
    is_solid = section.area > 0.99 * section.convex_hull.area
    has_curve = is_solid or sheet.is_set(_OWN_CURVE)
    alpha_k = sheet.parameter(_OWN_CURVE if has_curve and not is_solid else "buckling_alpha_solid")
    return _Limit(
        say("buckling"),
        _resistance(sheet, area, i, l_k, f_y, alpha_k),
        _resistance(sheet.blank(), area, i, l_k, highest_f_y, alpha_k if has_curve else 0.0),
        _OWN_STRENGTH if has_curve else _OWN_CURVE,
    )


def _end_plate(
    sheet: Sheet, column: Member, circle: Polygon, key: str, z: float, n_d: float, context: Context
) -> list[_Limit]:
    """Ribs are not counted: a plate that needs them gets no verdict."""
    name = _PLATES[key]
    plate: EndPlate = getattr(column.settings, key)
    if plate.side_mm is None or plate.thickness_mm is None:
        line = f"{key} = {{ side_mm = ..., thickness_mm = ... }}"
        message = say("the size of {}", name)
        sheet.doubt(Missing("end plates", message, "elements", (line,), (column.guid,)))
        return []
    side, t, diameter = plate.side_mm * MM, plate.thickness_mm * MM, circle.length / math.pi
    sheet.cite(key, f"{plate.side_mm:g} x {plate.side_mm:g} x {plate.thickness_mm:g}", PROJECT_FILE)
    bed = _bed(column, circle, z, side, t, context)
    if not bed or not base_plate.NARROWEST_COLUMN * side <= diameter <= side:
        sheet.doubt(own_check(say("{} does not suit the column or the concrete at it", name)))
        return []
    sheet.assume("the plates are of the column's steel, bear on it in contact, and press evenly")
    own = sheet.blank()
    f_cd = strengths(own, bed, context).f_cd
    sheet.rely_on(own)
    sigma_c = sheet.apply(f"sigma_c_{key}", connections.bearing_stress, n_d=n_d, b=side)
    crushing = sheet.record(f"n_rd_concrete_{key}", f_cd * side**2, "kN")
    limits = [_Limit(say("the concrete at {}", name), crushing, crushing)]
    f_y, highest_f_y = _yield_strengths(sheet, column, t)
    force, is_stiff = _plate_resistance(sheet, key, side, t, diameter, f_y, n_d, sigma_c)
    if plate.ribbed and (n_d > force or not is_stiff):
        sheet.doubt(own_check(say("{} relies on its ribs", name)))
        return limits
    if not is_stiff:
        sheet.doubt(own_check(say("{} bends too much to press evenly", name)))
    return [*limits, _Limit(name, force, force * highest_f_y / f_y)]


def _bed(
    column: Member, circle: Polygon, z: float, side: float, t: float, context: Context
) -> list[Member]:
    """The concrete at one end, if the plate lies wholly on it however it is turned."""
    reach, centre = t + context.structure.tolerance, circle.centroid
    near = [
        member
        for member in context.structure.members
        if member is not column
        and member.solid.bottom - reach <= z <= member.solid.top + reach
        and member.footprint.intersects(centre)
    ]
    plate = centre.buffer(side / math.sqrt(2))
    return near if all(m.may_be_concrete and m.footprint.covers(plate) for m in near) else []


def _plate_resistance(
    sheet: Sheet, key: str, side: float, t: float, diameter: float, f_y: float, n_d: float,
    sigma_c: float,
) -> tuple[float, bool]:  # fmt: skip
    """The force that bending and shear allow, and whether the deflection is within its limit."""
    poisson, r = sheet.parameter("steel_poisson"), (diameter + t) / 2
    unit = base_plate.under_unit_force(side=side, diameter=diameter, poisson=poisson)
    f_yd = buckling.design_strength(f_y=f_y, k_dyn=sheet.parameter("steel_dynamic_factor"))
    sheet.record(f"m_d_{key}", n_d * unit.moment, "kNm/m")
    m_rd = sheet.apply(f"m_rd_{key}", connections.plate_moment_resistance, f_yd=f_yd, t=t)
    sheet.apply(f"v_d_{key}", connections.plate_shear, n_d=n_d, sigma_c=sigma_c, r=r)
    tau_rd = connections.shear_strength(f_yd=f_yd)
    v_rd = sheet.apply(f"v_rd_{key}", connections.plate_shear_resistance, tau_rd=tau_rd, r=r, t=t)
    unit_shear = connections.plate_shear(n_d=1.0, sigma_c=1 / side**2, r=min(r, side / 2))
    stiffness = sheet.parameter("steel_e_N_mm2") * t**3 / (12 * (1 - poisson**2))
    w = sheet.record(f"w_{key}", n_d * unit.deflection / stiffness, "mm")
    overhang = side / math.sqrt(2) - diameter / 2
    w_adm = sheet.apply(f"w_adm_{key}", connections.deflection_limit, l_c=overhang)
    return sheet.record(f"n_rd_{key}", min(m_rd / unit.moment, v_rd / unit_shear), "kN"), w <= w_adm


def _resistance(
    sheet: Sheet, area: float, i: float, l_k: float, f_y: float, alpha_k: float
) -> float:
    k_dyn, e_a = sheet.parameter("steel_dynamic_factor"), sheet.parameter("steel_e_N_mm2")
    f_yd = sheet.apply("f_yd", buckling.design_strength, f_y=f_y, k_dyn=k_dyn)
    lambda_e = sheet.apply("lambda_e", buckling.yield_slenderness, e_a=e_a, f_yd=f_yd)
    lambda_k = sheet.apply(
        "lambda_k", buckling.relative_slenderness, l_k=l_k, i=i, lambda_e=lambda_e
    )
    phi_k = sheet.apply("phi_k", buckling.curve_parameter, alpha_k=alpha_k, lambda_k=lambda_k)
    chi_k = sheet.apply("chi_k", buckling.reduction, phi_k=phi_k, lambda_k=lambda_k)
    return sheet.apply("n_rd", buckling.resistance, chi_k=chi_k, f_yd=f_yd, a=area)


def _yield_strengths(sheet: Sheet, column: Member, thickness: float) -> tuple[float, float]:
    """The least and the most that it can be, from the published thicknesses on either side."""
    grade, source = column.material.grade, column.material.source
    if grade is None:
        return sheet.need(_NO_GRADE), math.nan
    sheet.cite("steel", grade, "the model" if source == "model" else source)
    thicker = [t for t in _KNOWN_THICKNESSES_MM if t * MM > thickness - SNAP / 2]
    thinner = [t for t in _KNOWN_THICKNESSES_MM if t * MM < thickness + SNAP / 2]
    if sheet.is_set(_OWN_STRENGTH) or grade != _KNOWN_GRADE or not thicker:
        given = sheet.parameter(_OWN_STRENGTH)
        return given, given
    least = sheet.parameter(f"f_y_S355_t{thicker[0]}_N_mm2")
    if not thinner:
        return least, float(grade[1:]) * MPA
    return least, sheet.blank().parameter(f"f_y_S355_t{thinner[-1]}_N_mm2")


def _as_circle(section: Polygon) -> Polygon | None:
    """Meshing turns a circle into a polygon, which has less area."""
    rings = []
    for ring in shapely.get_rings(section):
        centre = Polygon(ring).centroid
        radii = np.hypot(*(shapely.get_coordinates(ring) - (centre.x, centre.y)).T)
        is_round = Polygon(ring).area > 0.98 * np.pi * radii.max() ** 2
        if not is_round or np.ptp(radii) > SNAP:
            return None
        rings.append(centre.buffer(float(radii.max()), quad_segs=64).exterior)
    return Polygon(rings[0], rings[1:])
