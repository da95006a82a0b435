"""A member's exposure classes, and the cover that they call for."""

import math
import re
from collections.abc import Sequence

from loadpath.checks.concrete.section.materials import class_strength
from loadpath.checks.concrete.uprights import uprights
from loadpath.checks.context import Context
from loadpath.checks.sheet import PROJECT_FILE, Missing, Sheet
from loadpath.codes.ec2 import durability as ec2
from loadpath.forces.boxes.box import Box
from loadpath.model.elements import Role
from loadpath.project.schema import EXPOSURE_CLASS
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.supports.piles import is_foundation
from loadpath.units import from_key

_CLASS = re.compile(rf"(?<![A-Z0-9])(?:{EXPOSURE_CLASS})(?!\d)")
_ROW = re.compile(rf"\s*(?:(?:{EXPOSURE_CLASS})[ ,]*)+:\s*(\d+(?:\.\d+)?)\s*")
_PLATES = (Role.SLAB, Role.WALL, Role.STAIR)


def exposure_of(
    member: Member, context: Context, sheet: Sheet, is_inner_face: bool = False
) -> tuple[str, ...]:
    element = member.element
    layers = (layer.material.name for layer in element.layers)
    names = " ".join([element.exposure, element.material.name, *layers])
    for classes, source in (
        (member.settings.exposure_class, PROJECT_FILE),
        (_classes_in(names), "the model"),
        (context.project.materials.exposure_class, PROJECT_FILE),
    ):
        if classes:
            sheet.cite("exposure_class", ", ".join(classes), source)
            return classes
    in_soil = _touches_soil(member, context) or (not is_inner_face and _retains(member, context))
    key = "default_exposure_in_ground" if in_soil else "default_exposure"
    default = str(sheet.blank().option(key))
    sheet.assume(say("the exposure class is not known; {} is assumed", default))
    return (default,)


def _classes_in(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_CLASS.findall(text.upper())))


def _touches_soil(member: Member, context: Context) -> bool:
    settings = member.settings
    if settings.soil_cover_m or settings.exposure == "buried" or is_foundation(member):
        return True
    is_ground_slab = member.role is Role.SLAB and member in context.structure.on_ground
    return is_ground_slab or isinstance(context.flow.carrier_of(member), Box)


def _retains(member: Member, context: Context) -> bool:
    ground = context.project.site.ground_level_m
    return member.role is Role.WALL and uprights(context).is_in_soil(member, ground)


def by_exposure(sheet: Sheet, key: str, classes: Sequence[str]) -> dict[str, float]:
    """What a parameter such as 'X0 XC1: 0.4; XC2: 0.3' gives for those of the classes it names."""
    found: dict[str, float] = {}
    for row in str(sheet.option(key)).split(";") if sheet.is_set(key) else ():
        if match := _ROW.fullmatch(row):
            found |= dict.fromkeys(_classes_in(row), from_key(key, float(match[1])))
        elif row.strip():
            message = say("the parameter {}: {}", key, "rows such as 'X0 XC1: 0.4; XC2: 0.3'")
            sheet.need(Missing(key, message))
    return {name: found[name] for name in classes if name in found}


def no_corrosion_class(member: Member) -> Missing:
    lines = ('exposure_class = ["XC4", "XF1"]',)
    message = "an exposure class for corrosion"
    return Missing("exposure_class", message, "elements", lines, (member.guid,))


def nominal_cover(
    member: Member,
    context: Context,
    sheet: Sheet,
    diameter: float,
    is_plate: bool,
    against_ground: bool = False,
    is_inner_face: bool = False,
) -> float:
    """To the surface of a bar or link of that diameter. `against_ground` is on blinding."""
    classes = exposure_of(member, context, sheet, is_inner_face)
    table = by_exposure(sheet, "cover_by_exposure_mm", classes)
    if not table:
        return sheet.need(no_corrosion_class(member))
    f_ck = class_strength(member, sheet, bare=True)
    strong = by_exposure(sheet, "cover_strong_concrete_N_mm2", classes)
    weak = by_exposure(sheet, "cover_weak_concrete_N_mm2", classes)
    steps = {
        name: (f_ck < weak.get(name, 0)) - (f_ck >= strong.get(name, math.inf)) - is_plate
        for name in table
    }
    c_life = sheet.parameter("cover_for_long_life_mm")
    cases = [{"c_table": table[name], "steps": steps[name], "c_life": c_life} for name in table]
    governing = max(cases, key=lambda case: ec2.durable_cover(**case))
    c_min = sheet.apply("c_min_dur", ec2.durable_cover, **governing)
    delta_c = sheet.parameter("cover_tolerance_mm")
    cover = sheet.apply("c_nom", ec2.nominal_cover, phi=diameter, c_min_dur=c_min, delta_c=delta_c)
    return max(cover, sheet.parameter("cover_on_blinding_mm")) if against_ground else cover


def assumed_cover(
    member: Member,
    context: Context,
    sheet: Sheet,
    diameter: float = 0.0,
    is_plate: bool | None = None,
) -> float:
    """The nominal cover, listed as an assumption, for a member whose cover is not given."""
    is_plate = member.role in _PLATES if is_plate is None else is_plate
    own = sheet.blank()
    cover = nominal_cover(member, context, own, diameter, is_plate, is_foundation(member))
    sheet.rely_on(own)
    if math.isfinite(cover):
        sheet.assume(say("the cover is not given; {:.0f} mm is assumed", cover * 1000))
    return cover
