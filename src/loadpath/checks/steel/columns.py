"""A steel column: buckling about both axes with its moments, its end sections, and hangers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from loadpath.analysis.lateral_buckling import critical_thrust
from loadpath.checks.concrete.actions import actions, out_of_range, state_loads
from loadpath.checks.concrete.uprights import uprights
from loadpath.checks.context import Context
from loadpath.checks.sheet import PROJECT_FILE, Finding, Missing, Sheet, worst
from loadpath.checks.steel import resistance
from loadpath.checks.steel.basis import identified, yield_strength
from loadpath.checks.steel.effective import Effective, effective
from loadpath.codes.ntc2018 import steel, steel_stability
from loadpath.forces.carrier import OutOfRange
from loadpath.forces.uprights.columns import StretchForces
from loadpath.forces.uprights.stacks import Span
from loadpath.geometry.plan import Array
from loadpath.loads.combinations import Situation, envelope, greatest
from loadpath.loads.parcels import CASES, SELF_WEIGHT
from loadpath.model.steel_sections import Shape, SteelSection
from loadpath.report.results import Status
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.supports.steel_sections import Identified

_THICK_FLANGE, _VERY_THICK_FLANGE, _DEEP = 0.0405, 0.1005, 1.2
_TWISTING = (Shape.CHANNEL, Shape.TEE, Shape.ANGLE)
_LEAST_FORCE = 1e-6


@dataclass(frozen=True)
class Demand:
    """Design values. Each pair is about the section's y and z."""

    compression: float
    tension: float
    at_the_ends: tuple[float, float]
    equivalent: tuple[float, float]
    lengths: tuple[float, float]
    shears: tuple[float, float] = (0.0, 0.0)


def axial(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    sheet.method = "buckling curves"
    found = identified(member, sheet, context.detailing.settings_of(member).section)
    f_y = yield_strength(member, found.section, sheet) if found else np.nan
    try:
        stretches = [] if _hangs(member, context) else uprights(context).stretches_of(member)
    except OutOfRange as reason:
        sheet.need(out_of_range(reason))
    if found is None or sheet.is_blocked:
        yield sheet.incomplete()
        return
    state_loads(member, context, sheet)
    sheet.assume(say("its connections are not checked, and its loads do not twist it"))
    if not stretches:
        total = context.flow.burden(member).all.total
        cases = np.flatnonzero(total)
        pull = float(greatest(actions(sheet, cases), total[cases], Situation.ULTIMATE))
        yield in_tension(found.section, f_y, pull, (0.0, 0.0), sheet)
    for number, forces in enumerate(stretches, 1):
        own = sheet.fork(say("stretch {}", number) if len(stretches) > 1 else None)
        corners = shapely.get_coordinates(forces.stretch.shaft.plan.envelope)
        own.mark(np.column_stack([corners, np.full(len(corners), forces.stretch.middle)]))
        weight = context.flow.burden(member).own.total[CASES.index(SELF_WEIGHT)]
        demand = _demand(member, found, forces, weight * max(found.weight_ratio - 1, 0.0), own)
        yield _at_its_worst(found.section, f_y, demand, own)


def _at_its_worst(section: SteelSection, f_y: float, demand: Demand, sheet: Sheet) -> Finding:
    pressed = in_compression(section, f_y, demand, sheet.fork())
    if not demand.tension:
        return pressed
    pulled = in_tension(section, f_y, demand.tension, demand.at_the_ends, sheet)
    is_only_pulled = demand.compression <= _LEAST_FORCE and pressed.status is Status.PASS
    return pulled if is_only_pulled else worst([pressed, pulled])


def _hangs(member: Member, context: Context) -> bool:
    """All that holds it meets it over its middle."""
    supports = context.structure.supports_of(member)
    is_held = bool(supports) and member in context.structure.grounded
    return (
        is_held
        and member not in context.structure.on_ground
        and all(s.contact.other_low[s.where].min() > member.solid.centre[2] for s in supports)
    )


def _demand(
    member: Member, found: Identified, forces: StretchForces, undrawn: float, sheet: Sheet
) -> Demand:
    """The greatest forces and moments act together. `undrawn` is weight that its body lacks."""
    rows = actions(sheet, forces.cases)
    least, most = envelope(rows, forces.axial, Situation.ULTIMATE)
    most = most + undrawn * sheet.parameter("gamma_g1")
    axes = forces.stretch.shaft.axes
    strong = int(np.abs(axes @ found.depth[:2]).argmax())
    order = (strong, 1 - strong)

    def extreme(moments: Array) -> Array:
        return np.asarray(np.abs(envelope(rows, moments, Situation.ULTIMATE)).max(axis=0))

    ends, spans = extreme(forces.moments), np.sort(extreme(forces.span_moments), axis=0)
    equivalent = [
        steel_stability.equivalent_moment(m_a=spans[1, axis], m_b=spans[0, axis])
        if forces.is_straight[axis]
        else spans[1, axis]
        for axis in order
    ]
    y, z = (_buckling_length(member, forces.spans[axis], sheet) for axis in order)
    shears = extreme(forces.shears)
    return Demand(
        max(float(most.max()), _LEAST_FORCE), max(-float(least.min()), 0.0),
        (float(ends[:, order[0]].max()), float(ends[:, order[1]].max())),
        (float(equivalent[0]), float(equivalent[1])), (y, z),
        (float(shears[order[0]]), float(shears[order[1]])),
    )  # fmt: skip


def _buckling_length(member: Member, span: Span, sheet: Sheet) -> float:
    if given := member.settings.buckling_length_m:
        sheet.cite("buckling_length_m", given, PROJECT_FILE)
        return given
    first, last = span.stretches[0], span.stretches[-1]
    low = max((span.foot.low + span.foot.high) / 2, first.member.core.bottom)
    high = last.member.core.top
    if span.head is None:
        sheet.assume(say("nothing holds its head: it is a cantilever with a fixed foot"))
        if member.settings.joints == "hinged":
            lines = ("buckling_length_m = ...",)
            sheet.doubt(
                Missing("buckling length", say("its lateral restraints"), "elements", lines)
            )
        return 2 * max(span.length, high - low)
    sheet.assume(say("the building is braced, and the column is pinned at its floors"))
    high = min((span.head.low + span.head.high) / 2, high)
    return max(span.length, (high - low) * first.shaft.secant)


def buckling_curves(section: SteelSection) -> tuple[str, str]:
    """About y and z, by NTC table 4.2.VIII."""
    if section.shape.is_hollow:
        return ("a", "a") if section.is_hot_finished else ("c", "c")
    if section.shape is not Shape.I_SECTION:
        return "c", "c"
    if section.r == 0:
        return ("b", "c") if section.t_f < _THICK_FLANGE else ("c", "d")
    if section.t_f > _VERY_THICK_FLANGE:
        return "d", "d"
    is_deep = section.h > _DEEP * section.b + 1e-4 and section.t_f < _THICK_FLANGE
    return ("a", "b") if is_deep else ("b", "c")


def in_compression(section: SteelSection, f_y: float, demand: Demand, sheet: Sheet) -> Finding:
    """The capacity is the force that it resists at the design eccentricities."""
    of_class = resistance.section_class(section, f_y, sheet, is_compressed=True)
    left = effective(section, f_y, sheet) if of_class == 4 else None
    left = left or Effective(section.area, (0, 0), resistance.moduli(section, of_class, f_y, sheet))
    area, (w_y, w_z), n = sheet.record("a", left.area, "mm2"), left.moduli, demand.compression
    f_d, f_bd = (f_y / sheet.parameter(key) for key in ("gamma_m0", "gamma_m1"))
    n_b_rd, n_cr_y, n_cr_z = _buckling(section, area, f_y, demand.lengths, sheet)
    (m_y, m_z), ends = np.add([demand.equivalent, demand.at_the_ends], np.multiply(n, left.shift))
    chi_lt = _lateral_reduction(section, w_y * f_y, n_cr_z, sheet) if m_y > 1e-6 else 1.0

    def terms(factor: float) -> dict[str, float]:
        return {
            "n": n * factor, "n_b_rd": n_b_rd, "m_y": m_y * factor, "m_y_rd": chi_lt * w_y * f_bd,
            "n_cr_y": n_cr_y, "m_z": m_z * factor, "m_z_rd": w_z * f_bd, "n_cr_z": n_cr_z,
        }  # fmt: skip

    for axis, moment in zip("yz", ends, strict=True):
        sheet.record(f"m_{axis}_ed", moment, "kNm")
    if n < min(n_cr_y, n_cr_z):
        sheet.apply("interaction", steel_stability.interaction, **terms(1.0))
    shear = sheet.record("shear", _shear_ratio(section, f_y, demand.shears, sheet))
    at_an_end = sheet.record("end_section", (n / area + ends[0] / w_y + ends[1] / w_z) / f_d)

    def ratio(factor: float) -> float:
        """A high shear lowers the strength of the whole end section."""
        rho = steel.shear_reduction(v_ed=shear * factor, v_rd=1.0)
        return max(steel_stability.interaction(**terms(factor)), at_an_end * factor + rho)

    factor = _greatest_factor(ratio, n_b_rd / n)
    return sheet.compare(n, n * factor, "kN", say("section '{}'", section.name))


def _shear_ratio(
    section: SteelSection, f_y: float, shears: tuple[float, float], sheet: Sheet
) -> float:
    rolls = (0.0, np.pi / 2)
    limits = (resistance.shear_resistance(section, f_y, sheet.blank(), roll) for roll in rolls)
    return sum(v_ed / v_rd for v_ed, v_rd in zip(shears, limits, strict=True))


def _greatest_factor(ratio: Callable[[float], float], high: float) -> float:
    low = 0.0
    for _ in range(60):
        middle = (low + high) / 2
        low, high = (middle, high) if ratio(middle) <= 1 else (low, middle)
    return high


def _buckling(
    section: SteelSection, area: float, f_y: float, lengths: tuple[float, float], sheet: Sheet
) -> tuple[float, float, float]:
    """The resistance, and the critical forces about y and z."""
    code, e = steel_stability, sheet.parameter("e_steel_N_mm2")
    inertias = section.i_y, section.i_z
    if section.shape.is_hollow and not section.is_hot_finished:
        sheet.assume(say("a hollow section is cold-formed unless its name has 'EN 10210'"))
    forces, reductions = [], []
    for axis, i, l_0, curve in zip("yz", inertias, lengths, buckling_curves(section), strict=True):
        sheet.record(f"l_0_{axis}", l_0, "m")
        forces.append(sheet.apply(f"n_cr_{axis}", code.critical_force, e=e, i=i, l_0=l_0))
        reductions.append(resistance.reduction(axis, curve, (area * f_y, forces[-1]), sheet))
    if section.shape in _TWISTING:
        torsion = sheet.parameter("g_steel_N_mm2") * section.i_t
        torsion += code.critical_force(e=e, i=section.i_w, l_0=max(lengths))
        polar = sum(inertias) / section.area
        n_cr = critical_thrust((forces[1], forces[0]), torsion, polar, section.shear_centre)
        loads = area * f_y, sheet.record("n_cr_t", n_cr, "kN")
        reductions.append(resistance.reduction("t", buckling_curves(section)[1], loads, sheet))
    chi, gamma = min(reductions), sheet.parameter("gamma_m1")
    n_b_rd = sheet.apply(
        "n_b_rd", code.buckling_resistance, chi=chi, a=area, f_y=f_y, gamma_m1=gamma
    )
    return n_b_rd, forces[0], forces[1]


def _lateral_reduction(section: SteelSection, m_rk: float, n_cr_z: float, sheet: Sheet) -> float:
    """A tee or an angle is taken with its toes in compression, and at the worst asymmetry."""
    z_j = section.h / 2 if section.shape in (Shape.TEE, Shape.ANGLE) else 0.0
    if section.i_y < 1.001 * section.i_z and not z_j:
        return 1.0
    m_cr = sheet.apply(
        "m_cr", steel_stability.critical_moment, n_z=n_cr_z, g=sheet.parameter("g_steel_N_mm2"),
        i_z=section.i_z, i_t=section.i_t, i_w=section.i_w, z_j=z_j,
    )  # fmt: skip
    return resistance.lateral_reduction(section, m_rk, m_cr, sheet)


def in_tension(
    section: SteelSection, f_y: float, force: float, moments: tuple[float, float], sheet: Sheet
) -> Finding:
    gamma = sheet.parameter("gamma_m0")
    n_rd = sheet.apply("n_pl_rd", steel.axial_resistance, a=section.area, f_y=f_y, gamma_m0=gamma)
    bending = (moments[0] / section.w_el_y + moments[1] / section.w_el_z) * gamma / f_y
    return sheet.compare(force, force / (force / n_rd + bending), "kN", say("in tension"))
