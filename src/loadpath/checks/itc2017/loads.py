"""The load on a roof, wall or raft panel at both load levels."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from loadpath.analysis import yield_lines
from loadpath.checks.context import Context, imposed_key
from loadpath.checks.footholds import state_supports
from loadpath.checks.itc2017.range import out_of_range
from loadpath.checks.sheet import PROJECT_FILE, Missing, Sheet
from loadpath.codes.itc2017 import loads as code
from loadpath.geometry.plan import Array, grown, joined, polygons
from loadpath.loads.actions import category_of, imposed_on
from loadpath.loads.parcels import CASES, CATEGORIES, Parcels
from loadpath.loads.surfaces import DEFAULT_CATEGORY
from loadpath.model.elements import Role
from loadpath.model.materials import Family
from loadpath.sentences import say, series
from loadpath.supports.members import Member
from loadpath.supports.shelter.fields import Exposure, Field, Part
from loadpath.units import from_key

_SITE_INPUTS = {
    "ground_level_m": ("the ground level, as z in the model", "..."),
    "soil_type": ("the soil type", '"Ia"'),
    "soil_weight_kN_m3": ("the soil's unit weight", "..."),
    "friction_angle_deg": ("the soil's friction angle", "..."),
}
_LEVEL_TOLERANCE = 0.01

Level = Callable[[str, float], float]
"""Given a name and a dynamic load factor, writes the load on the sheet."""


@dataclass(frozen=True)
class Loads:
    q_d: float
    q_max: float
    support_factor: float = 1.0
    """Raises the load for shear and substitute supports, where soil pressure gathers."""


def field_loads(
    sheet: Sheet, field: Field, context: Context, is_design: bool, is_static: bool = False
) -> Loads:
    """The static method puts what stands on the panel where it stands, so it is left out here."""
    for member in field.members if field.part is Part.ROOF else ():
        state_supports(member, context, sheet)
    phi_max = sheet.parameter("phi_max")
    phi = sheet.parameter("phi_bending")
    if min(field.size) / field.thickness < sheet.blank().parameter("stocky_span_ratio"):
        sheet.parameter("stocky_span_ratio")
        phi = phi_max
    if field.part is Part.ROOF:
        standing = 0.0 if is_static else _standing_load(sheet, field, context, is_design)
        level = _roof(sheet, field, context, standing)
    else:
        level = (_raft if field.part is Part.RAFT else _wall)(sheet, field, context)
    is_wall_carried = field.part is Part.RAFT and not _has_columns(field)
    factor = sheet.parameter("raft_support_factor") if is_wall_carried else 1.0
    return Loads(level("q_d", sheet.record("phi", phi)), level("q_max", phi_max), factor)


def _has_columns(field: Field) -> bool:
    return bool(field.panel and field.panel.columns)


def _site(sheet: Sheet, context: Context, key: str) -> float:
    value = getattr(context.project.site, key)
    if value is None:
        return sheet.need(_missing_site_input(key))
    sheet.cite(key, value, PROJECT_FILE)
    return from_key(key, value)


def _missing_site_input(key: str) -> Missing:
    message, example = _SITE_INPUTS[key]
    return Missing(key, message, "site", (say("{} = {}", key, example),))


def _standing_load(sheet: Sheet, field: Field, context: Context, is_design: bool) -> float:
    """Walls on a panel need the static method. To judge feasibility, a safe stand-in will do."""
    for member in field.burdens:
        if not is_design or member.role is Role.COLUMN:
            sheet.doubt(
                out_of_range(say("the {} '{}' stands on the panel", member.role, member.label))
            )
            return 0.0
    if not field.burdens:
        return 0.0
    received = Parcels.of([context.takedown.received[slab] for slab in field.members])
    force = float(quasi_permanent(sheet, received.within(field.plan).forces).sum())
    sheet.assume(
        say(
            "what stands on the panel, {:.0f} kN, is taken as if it all stood on the ridge line",
            force,
        )
    )
    return sheet.apply("g_standing", yield_lines.uniform_bound, force=force, area=field.plan.area)


def _roof(sheet: Sheet, field: Field, context: Context, standing: float) -> Level:
    finishes = max(_finishes(sheet, slab, field, context) for slab in field.members)
    g_k = sheet.apply(
        "g_k",
        code.permanent_load,
        h=field.thickness,
        gamma_c=sheet.parameter("concrete_weight_kN_m3"),
        g_finishes=finishes + standing,
        g_soil=_soil_on(sheet, field, context),
    )
    imposed = [_imposed(sheet, slab, field, context) for slab in field.members]
    psi_2, q_k1 = max(imposed, key=lambda pair: pair[0] * pair[1])
    blast = sheet.parameter("blast_kN_m2")
    for slab in field.members:
        for key in ("finishes_kN_m2", "category", "imposed_kN_m2", "soil_cover_m"):
            sheet.cite(key, getattr(slab.settings, key), PROJECT_FILE)
        if slab.settings.imposed_kN_m:
            sheet.doubt(out_of_range("the panel carries a line load"))
    return lambda name, phi: sheet.apply(
        name, code.roof_load, g_k=g_k, phi=phi, q_k=blast, psi_2=psi_2, q_k1=q_k1
    )


def _finishes(sheet: Sheet, slab: Member, field: Field, context: Context) -> float:
    weight = context.actions.weights[slab]
    as_concrete = slab.core.volume * context.intensities.unit_weights[Family.CONCRETE]
    own = weight.finishes + max(weight.core - as_concrete, 0.0) / weight.face
    fit_out = context.actions.fit_out.get(slab, Parcels.of([]))
    lying = float(fit_out.within(field.plan).total.sum()) / field.plan.area
    if lying > 0:
        sheet.assume(
            say("modelled partitions and floors on it are spread evenly: {:.2f} kN/m2", lying)
        )
    if slab.settings.finishes_kN_m2 is None:
        sheet.assume(
            say("finishes_kN_m2 is not given; the slab's own layers weigh {:.2f} kN/m2", own)
        )
    return own + lying


def _imposed(sheet: Sheet, slab: Member, field: Field, context: Context) -> tuple[float, float]:
    settings = slab.settings
    if (
        settings.category is None
        and settings.imposed_kN_m2 is None
        and _soil_depth(field, context) > 0
    ):
        sheet.assume("the roof lies under soil and carries no imposed load")
        return 0.0, 0.0
    if settings.category is None:
        sheet.assume(say("category is not given; {} (dwellings) is assumed", DEFAULT_CATEGORY))
    if settings.imposed_kN_m2 is None:
        sheet.parameter(imposed_key(category_of(slab)))
    return sheet.parameter(f"psi_2_{category_of(slab)}"), imposed_on(slab, context.intensities)


def _soil_depth(field: Field, context: Context) -> float:
    given = [m.settings.soil_cover_m for m in field.members if m.settings.soil_cover_m is not None]
    ground = context.project.site.ground_level_m
    if given or ground is None or Exposure.BURIED not in field.exposures:
        return max(given, default=0.0)
    depth = ground - max(slab.solid.top for slab in field.members)
    return depth if depth > _LEVEL_TOLERANCE else 0.0


def has_soil_outside(field: Field, context: Context) -> bool:
    if field.part is Part.ROOF:
        return _soil_depth(field, context) > 0
    return Exposure.BURIED in field.exposures


def _soil_on(sheet: Sheet, field: Field, context: Context) -> float:
    depth = _soil_depth(field, context)
    is_given = any(slab.settings.soil_cover_m is not None for slab in field.members)
    if not is_given and Exposure.BURIED in field.exposures:
        if context.project.site.ground_level_m is None:
            sheet.assume("ground_level_m is not given; no soil is taken to lie on the roof")
        elif depth > 0:
            sheet.assume(
                say("{:.2f} m of soil lies on the roof, since {}", depth, field.exposure_reason)
            )
    return depth * _site(sheet, context, "soil_weight_kN_m3") if depth > 0 else 0.0


def _water(sheet: Sheet, context: Context, z: float) -> tuple[float, float]:
    """The water pressure at a height, and the factor that groundwater puts on the blast."""
    site = context.project.site
    if site.groundwater_level_m is None and site.soil_type != "Ia":
        sheet.assume("groundwater_level_m is not given; the soil is taken as dry")
    rafts = [
        f.plate.frame.origin[2] - f.thickness for f in context.shelter.fields if f.part is Part.RAFT
    ]
    if site.groundwater_level_m is None or site.groundwater_level_m <= min([z, *rafts]):
        return 0.0, 1.0
    head = max(site.groundwater_level_m - z, 0.0)
    pressure = sheet.record("water", head * sheet.parameter("water_weight_kN_m3"), "kN/m2")
    return pressure, sheet.parameter("groundwater_blast_factor")


def _raft(sheet: Sheet, field: Field, context: Context) -> Level:
    soil = context.project.site.soil_type
    if soil is None:
        delta = sheet.need(_missing_site_input("soil_type"))
    elif _has_columns(field):
        delta = sheet.parameter("raft_delta_with_columns")
        if soil != "Ia":
            sheet.need(out_of_range("the soil pressure under columns is known for soil Ia only"))
    else:
        delta = sheet.parameter("raft_delta_Ia" if soil == "Ia" else "raft_delta_other")
    g_k = context.project.shelter.building_load_kN_m2
    sheet.cite("soil_type", soil, PROJECT_FILE)
    sheet.cite("building_load_kN_m2", g_k, PROJECT_FILE)
    if g_k is None:
        g_k = _building_load(sheet, field, context)
    sheet.record("g_k", g_k, "kN/m2")
    water, wet = _water(sheet, context, float(field.plate.frame.origin[2]) - field.thickness)
    blast = wet * sheet.parameter("blast_kN_m2")
    return lambda name, phi: sheet.apply(
        name, code.raft_load, delta=delta, g_k=g_k, phi=phi, q_k=blast, water=water
    )


def quasi_permanent(sheet: Sheet, forces: Array) -> Array:
    """Sums the load cases of each row."""
    factors = np.ones(len(CASES))
    for index, category in enumerate(CATEGORIES, start=len(CASES) - len(CATEGORIES)):
        factors[index] = sheet.parameter(f"psi_2_{category}") if forces[:, index].any() else 0.0
    return forces @ factors


def _building_load(sheet: Sheet, field: Field, context: Context) -> float:
    """What the shelter's walls and columns bring down, spread over its plan."""
    shelter, level = context.shelter, field.plate.frame.origin[2]
    storey = [
        f
        for f in shelter.fields
        if -1 < f.plate.frame.origin[2] - level < max(1, 5 * (f.part is Part.ROOF))
    ]
    wall = max((f.thickness for f in storey if f.part is Part.WALL), default=0.0)
    rooms = joined((f.plan for f in storey if f.part is Part.RAFT), 2 * wall + 0.1)
    plan = next(each for each in polygons(grown(rooms, wall)) if each.intersects(field.plan))
    uprights = [
        m
        for m in shelter.members
        if m.role in (Role.WALL, Role.COLUMN) and m.solid.bottom < level + 1
    ]
    loads = Parcels.of([context.takedown.carried_by(member) for member in uprights])
    total = float(quasi_permanent(sheet, loads.within(grown(plan, 0.06)).forces).sum())
    roofs = [f for f in storey if f.part is Part.ROOF and f.plan.intersects(plan)]
    soil = max((_soil_on(sheet, roof, context) for roof in roofs), default=0.0)
    sheet.assume(
        say(
            "building_load_kN_m2 is not given; the load takedown brings {:.0f} kN onto "
            "{:.1f} m2, which holds only if the model shows the whole building",
            total,
            plan.area,
        )
    )
    structure = context.structure
    if structure.root_causes or structure.elsewhere or context.roles.unreadable:
        message = "the building's load: some elements are unread or have no path to the ground"
        sheet.doubt(Missing("building_load", message, "shelter", ("building_load_kN_m2 = ...",)))
    return total / float(plan.area) + soil


def _wall(sheet: Sheet, field: Field, context: Context) -> Level:
    sheet.state("exposure", series(sorted(field.exposures), " and "))
    exposures = sorted(field.exposures - {Exposure.INTERNAL})
    sheet.assume(
        say("the wall is taken as {}: {}", series(exposures, " and "), field.exposure_reason)
    )
    cases = [_wall_case(sheet, field, context, exposure) for exposure in exposures]

    def level(name: str, phi: float) -> float:
        e_0, q_k = max(cases, key=lambda case: code.wall_load(e_0=case[0], phi=phi, q_k=case[1]))
        return sheet.apply(name, code.wall_load, e_0=e_0, phi=phi, q_k=q_k)

    return level


def _wall_case(
    sheet: Sheet, field: Field, context: Context, exposure: Exposure
) -> tuple[float, float]:
    """The static pressure and the blast pressure."""
    given = [m.settings.blast_kN_m2 for m in field.members if m.settings.blast_kN_m2 is not None]

    sheet.cite("blast_kN_m2", max(given, default=None), PROJECT_FILE)

    def blast(default: str | None, why_not: str = "") -> float:
        if given and (default is None or len(given) == len(field.members)):
            return max(given)
        if default is not None:
            return max([sheet.parameter(default), *given])
        message = say("the blast pressure on {}: no published value was found", why_not)
        return sheet.need(
            Missing(f"blast on {why_not}", message, "elements", ("blast_kN_m2 = ...",))
        )

    if exposure is Exposure.AIRLOCK:
        return 0.0, blast(None, "an airlock's inner wall")
    if exposure is Exposure.CELLAR:
        if _cellar_is_too_open(sheet, context):
            return 0.0, blast(None, "a cellar wall with a large opening share")
        return 0.0, blast("cellar_blast_kN_m2")
    middle = float(field.plate.frame.origin[2]) + field.size[1] / 2
    depth = _site(sheet, context, "ground_level_m") - middle
    e_0 = sheet.apply(
        "e_0",
        code.earth_pressure_at_rest,
        friction=_site(sheet, context, "friction_angle_deg"),
        gamma=_site(sheet, context, "soil_weight_kN_m3"),
        depth=float(np.maximum(depth, 0.0)),
    )
    water, wet = _water(sheet, context, middle)
    if depth < field.size[1] / 2 - _LEVEL_TOLERANCE:
        return e_0 + water, blast(None, "a wall that stands above the ground")
    return e_0 + water, wet * blast("blast_kN_m2")


def _cellar_is_too_open(sheet: Sheet, context: Context) -> bool:
    limit = sheet.parameter("cellar_opening_share_limit_pct")
    share = context.project.shelter.cellar_opening_share_pct
    if share is not None:
        return share / 100 >= limit
    sheet.assume(say("cellar_opening_share_pct is not given; it is taken as under {:.0%}", limit))
    return False
