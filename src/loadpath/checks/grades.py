"""The grades of a member's concrete and bars, with their sources written on the sheet."""

import re
from collections.abc import Iterator

from loadpath.checks.context import Context
from loadpath.checks.sheet import MODELLED_BARS, PROJECT_FILE, Missing, Sheet
from loadpath.model.materials import Family, plain
from loadpath.sentences import say
from loadpath.supports.members import Member

_UNREINFORCED = re.compile(r"unbewehrt|unarmiert|non arm|unreinforced|plain concrete|en masa")

NO_CONCRETE_GRADE = Missing("concrete", "the concrete grade", "materials", ('concrete = "C30/37"',))


def no_rebar_grade(example: str) -> Missing:
    return Missing("rebar", "the reinforcing steel's grade", "materials", (f'rebar = "{example}"',))


def lacking_grades(member: Member, context: Context, rebar: str) -> Iterator[Missing]:
    """Those that its checks will ask for once it has bars. `rebar` is an example."""
    if member.may_be_concrete and member.material.grade is None:
        yield NO_CONCRETE_GRADE
    if member.may_be_concrete and None in rebar_grades_of(member, context, Sheet({})):
        yield no_rebar_grade(rebar)


def not_concrete(member: Member) -> Missing:
    material = member.material
    return Missing(
        "material",
        say(
            "a concrete member: the model makes it {} ('{}'), and "
            "the pack covers reinforced concrete only",
            material.family,
            material.name,
        ),
        "elements",
        ('material = "concrete"',),
        (member.guid,),
    )


def concrete_grade_of(member: Member, sheet: Sheet) -> str | None:
    """Of a member that may be concrete. None if it is not known."""
    material, source = member.material, member.material.source
    if _UNREINFORCED.search(plain(material.name)) and member.settings.material is None:
        message = say("reinforced concrete: the model calls its material '{}'", material.name)
        lines = ('material = "concrete"',)
        sheet.doubt(Missing("material", message, "elements", lines, (member.guid,)))
    if material.family is Family.UNKNOWN:
        sheet.assume(say("'{}' names no known material and is taken as concrete", member.label))
    sheet.cite("concrete", material.grade, "the model" if source == "model" else source)
    if material.grade is not None and source not in ("model", "a property"):
        sheet.assume(
            say("the grade {} of '{}' comes from {}", material.grade, member.label, source)
        )
    return material.grade


def rebar_grades_of(member: Member, context: Context, sheet: Sheet) -> set[str | None]:
    """None stands for the bars whose grade is not known."""
    stated, default = member.settings.rebar, context.project.materials.rebar
    grades: set[str | None] = {stated} if stated else _modelled_grades(member, context)
    known = ", ".join(sorted(filter(None, grades))) or None
    sheet.cite("rebar", known, PROJECT_FILE if stated or grades == {default} else MODELLED_BARS)
    return grades


def _modelled_grades(member: Member, context: Context) -> set[str | None]:
    detailing, default = context.detailing, context.project.materials.rebar

    def read() -> set[str | None]:
        own = detailing.hosted[member].tolist()
        return {detailing.bars[index].grade or default for index in own} or {default}

    return context.for_any_bars((_modelled_grades, member), read)
