"""Design strengths for shelter members, and the check on the concrete's class."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from loadpath.checks.context import Context
from loadpath.checks.grades import (
    NO_CONCRETE_GRADE,
    concrete_grade_of,
    no_rebar_grade,
    not_concrete,
    rebar_grades_of,
)
from loadpath.checks.sheet import Finding, Missing, Sheet
from loadpath.model.elements import Role
from loadpath.model.materials import Family, cylinder_strength
from loadpath.sentences import say
from loadpath.supports.members import Member

_KNOWN_REBAR = "B500B"
_REFERENCE_CLASS = 30


@dataclass(frozen=True)
class Strengths:
    f_cd: float
    tau_cd: float
    f_sd: float
    e_s: float


def strengths(
    sheet: Sheet, members: Sequence[Member], context: Context, is_design: bool = False
) -> Strengths:
    """The weakest of the members'. For a design, the examples' grades fill in for missing ones."""
    weakest = min(_concrete_class(sheet, member, is_design) for member in members)
    suffix = "_weak" if weakest < _REFERENCE_CLASS else ""
    if weakest > _REFERENCE_CLASS:
        sheet.assume("concrete above C30/37 is given the design values of C30/37 (second-hand)")
    if weakest < sheet.blank().parameter("weakest_concrete_f_ck"):
        sheet.need(
            Missing("weak concrete", "design values for concrete this weak: none are published")
        )
    f_sd = min(_steel_strength(sheet, member, context, is_design) for member in members)
    return Strengths(
        sheet.record("f_cd", sheet.parameter(f"f_cd{suffix}_N_mm2"), "N/mm2"),
        sheet.parameter(f"tau_cd{suffix}_N_mm2"),
        sheet.record("f_sd", f_sd, "N/mm2"),
        sheet.parameter("e_s_N_mm2"),
    )


def _concrete_class(sheet: Sheet, member: Member, is_design: bool) -> int:
    if not member.may_be_concrete:
        (sheet.doubt if is_design else sheet.need)(not_concrete(member))
        return _REFERENCE_CLASS
    if (grade := concrete_grade_of(member, sheet)) is None:
        if is_design:
            sheet.assume("the concrete's grade is not known; C30/37 is assumed for this design")
        else:
            sheet.need(NO_CONCRETE_GRADE)
        return _REFERENCE_CLASS
    return cylinder_strength(grade)


def _steel_strength(sheet: Sheet, member: Member, context: Context, is_design: bool) -> float:
    grades = rebar_grades_of(member, context, sheet)
    if None in grades:
        if is_design:
            sheet.assume(
                say("the steel's grade is not known; {} is assumed for this design", _KNOWN_REBAR)
            )
        else:
            sheet.need(no_rebar_grade(_KNOWN_REBAR))
    others = sorted(grade for grade in grades if grade and grade != _KNOWN_REBAR)
    if not others:
        return sheet.parameter("f_sd_N_mm2")
    sheet.state("rebar", ", ".join(others))
    given = sheet.parameter("f_sd_other_N_mm2")
    return min(given, sheet.parameter("f_sd_N_mm2")) if _KNOWN_REBAR in grades else given


def concrete_class(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    grade = member.material.grade
    if member.role is Role.COLUMN and member.material.family is Family.STEEL:
        return
    if not member.may_be_concrete:
        sheet.need(not_concrete(member))
    elif grade is None:
        sheet.need(NO_CONCRETE_GRADE)
    else:
        sheet.state("grade", grade)
        least = sheet.parameter("weakest_concrete_f_ck")
        holds = cylinder_strength(grade) >= least
        yield sheet.verdict(
            holds, say("{} is {} C{:g}", grade, "at least" if holds else "weaker than", least)
        )
        return
    yield sheet.incomplete()
