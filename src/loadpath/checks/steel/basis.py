"""A steel member's section and strength, with their sources on the sheet."""

import re

from loadpath.checks.concrete.actions import out_of_range
from loadpath.checks.concrete.columns.sites import require_a_body
from loadpath.checks.sheet import GEOMETRY, PROJECT_FILE, Missing, Sheet
from loadpath.forces.carrier import OutOfRange
from loadpath.model.materials import STEEL_GRADES, Family, plain, strength_in
from loadpath.model.steel_sections import Shape, SteelSection
from loadpath.sentences import say, verbatim
from loadpath.supports.members import Member
from loadpath.supports.steel_sections import Identified, Source, identify
from loadpath.units import MM

_THICKNESSES_MM = (40, 80, 150)
_THICKEST_LIKELY_BAR = 0.06
_OTHER_STEELS = re.compile(
    r"stainless|edelstahl|inox|\brvs\b|cast iron|gusseisen|ghisa|\b(fe|st) ?\d{2,3}\b|\ba ?36\b"
)
"""Names that rule out the project's usual grade."""
_SOURCES = {
    Source.PROJECT: PROJECT_FILE,
    Source.PROFILE: say("its IFC profile"),
    Source.NAME: "the element's name",
    Source.BODY: GEOMETRY,
}


def identified(member: Member, sheet: Sheet, key: str | None = None) -> Identified | None:
    """None if there is none to check, and the sheet then says why."""
    require_a_body(sheet, member)
    try:
        found = identify(member, key)
    except OutOfRange as reason:
        sheet.need(_ask_for_section(*reason.args))
        return None
    section = found.section
    if section.shape is Shape.OTHER:
        sheet.need(_ask_for_section(say("its body has none of the usual shapes")))
        return None
    if not found.is_prismatic:
        sheet.need(out_of_range(OutOfRange(say("its section changes along it"))))
        if found.source is Source.BODY:
            return None
    elif found.weakened()[1]:
        sheet.doubt(Missing("steel openings", say("a check of its openings or notches")))
    sheet.state("section", verbatim(section.name))
    sheet.cite("section", section.name, _SOURCES[found.source])
    _hold_against_the_body(member, found, sheet)
    return found


def _ask_for_section(why: str) -> Missing:
    lines = ('section = "IPE 200"',)
    summary = say("its steel section")
    return Missing("section", say("{}: {}", summary, why), "elements", lines, summary=summary)


def _hold_against_the_body(member: Member, found: Identified, sheet: Sheet) -> None:
    section, other = found.section, found.contradicted
    is_stated = member.settings.material or member.settings.steel
    is_guessed = member.element.material.family is Family.UNKNOWN and not is_stated
    if is_guessed:
        sheet.assume(say("'{}' names no known material and is taken as steel", member.label))
    if not found.is_as_drawn:
        sheet.assume(say("it is drawn as '{}', and taken as '{}'", found.drawn.name, section.name))
    if other is not None:
        conflict = say("it is called '{}', but drawn as '{}'", other.name, section.name)
        sheet.assume(conflict)
        if other.w_el_y < section.w_el_y or other.area < section.area:
            sheet.doubt(_ask_for_section(conflict))
    elif found.source is Source.BODY and section.shape.is_solid:
        solid = say("it is drawn as solid steel, '{}'", section.name)
        # Architects draw sections as blocks and tubes as cylinders, but give them no grade.
        is_meant = section.shape is Shape.ROUND and member.element.material.grade
        is_thick = section.thickness > _THICKEST_LIKELY_BAR + MM / 2
        if (is_thick and not is_meant) or is_guessed:
            sheet.doubt(_ask_for_section(solid))
        sheet.assume(solid)


def yield_strength(member: Member, section: SteelSection, sheet: Sheet) -> float:
    """NaN if it is not known, which blocks the verdict."""
    grade, name = member.material.grade, plain(member.material.name)
    is_default = not (member.settings.steel or member.element.material.grade)
    if is_default and _OTHER_STEELS.search(name):
        message = say("{}: {}", say("the structural steel's grade"), verbatim(member.material.name))
        return sheet.need(Missing("other steel", message, "elements", ('steel = "S235"',)))
    if grade is None:
        return sheet.need(
            Missing("steel", say("the structural steel's grade"), "materials", ('steel = "S355"',))
        )
    sheet.cite("steel", grade, member.material.source)
    limit = next((t for t in _THICKNESSES_MM if section.thickness < (t + 0.1) * MM), None)
    stated = strength_in(grade)
    tabled = min(each for each in STEEL_GRADES if each >= stated)
    key = f"f_yk_S{tabled}_t{limit}_N_mm2"
    if not sheet.is_set(key):
        message = say("the strength of {} at {:.0f} mm", grade, section.thickness / MM)
        return sheet.need(Missing("steel thickness", message))
    if stated != tabled:
        words = "{} is its yield strength, which falls with thickness as that of S{} does"
        sheet.assume(say(words, grade, tabled))
    return sheet.record("f_y", sheet.parameter(key) * stated / tabled, "N/mm2")
