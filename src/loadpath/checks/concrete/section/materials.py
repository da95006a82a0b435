"""A member's design strengths, and the laws of its concrete and its bars."""

import math
import re
from dataclasses import dataclass, field

from loadpath.analysis.sections import Concrete, ElasticPlastic, ParabolaRectangle, StressBlock
from loadpath.checks.context import Context
from loadpath.checks.grades import (
    NO_CONCRETE_GRADE,
    concrete_grade_of,
    no_rebar_grade,
    not_concrete,
    rebar_grades_of,
)
from loadpath.checks.sheet import Missing, Sheet
from loadpath.codes.ec2 import materials as ec2
from loadpath.codes.ntc2018 import materials as ntc
from loadpath.formula import Formula
from loadpath.model.materials import CONCRETE_CLASSES, cylinder_strength
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.units import MPA

_STRONGEST = 90 * MPA


@dataclass(frozen=True)
class Materials:
    """Equal, and of equal hash, for members of the same grades."""

    f_ck: float
    f_cd: float
    f_ctm: float
    f_ctd: float
    e_cm: float
    f_yk: float
    f_yd: float
    e_s: float
    gamma_c: float
    concrete: Concrete
    steel: ElasticPlastic
    context: Context = field(compare=False, repr=False)


def materials(member: Member, context: Context, sheet: Sheet, bare: bool = False) -> Materials:
    """For a `bare` member, whose bars are being designed, the pack's grades fill any gap."""
    f_ck = characteristic_strength(member, sheet, bare)
    return design_values(sheet, f_ck, _yield_strength(member, context, sheet, bare), context)


def design_values(sheet: Sheet, f_ck: float, f_yk: float, context: Context) -> Materials:
    gamma_c, alpha_cc = sheet.parameter("gamma_c"), sheet.parameter("alpha_cc")
    f_cd = sheet.apply("f_cd", ec2.design_strength, alpha_cc=alpha_cc, f_ck=f_ck, gamma_c=gamma_c)
    gamma_s, e_s = sheet.parameter("gamma_s"), sheet.parameter("e_s_N_mm2")
    f_yd = sheet.apply("f_yd", ec2.design_yield_strength, f_yk=f_yk, gamma_s=gamma_s)
    f_ctm = sheet.apply("f_ctm", tensile_formula(f_ck), f_ck=f_ck)
    alpha_ct = sheet.parameter("alpha_ct")
    f_ctd = sheet.apply(
        "f_ctd", ec2.design_tensile_strength, alpha_ct=alpha_ct, f_ctm=f_ctm, gamma_c=gamma_c
    )
    e_cm = sheet.apply("e_cm", ec2.modulus, f_ck=f_ck)
    limit = sheet.parameter("steel_strain_limit") if sheet.is_set("steel_strain_limit") else None
    laws = _concrete_law(sheet, f_ck, f_cd), ElasticPlastic(f_yd, e_s, limit)
    return Materials(f_ck, f_cd, f_ctm, f_ctd, e_cm, f_yk, f_yd, e_s, gamma_c, *laws, context)


def tensile_formula(f_ck: float) -> Formula[...]:
    return ec2.high_tensile_strength if f_ck > ec2.NORMAL_STRENGTH else ec2.tensile_strength


def _concrete_law(sheet: Sheet, f_ck: float, f_cd: float) -> Concrete:
    is_high, is_gross = f_ck > ec2.NORMAL_STRENGTH, not sheet.option("bars_displace_concrete")
    peak, ultimate = ec2.PEAK_STRAIN, ec2.ULTIMATE_STRAIN
    if is_high:
        ultimate = sheet.apply("eps_cu", ec2.high_ultimate_strain, f_ck=f_ck)
        peak = min(sheet.apply("eps_c2", ec2.high_peak_strain, f_ck=f_ck), ultimate)
    if sheet.option("concrete_law") == "stress-block":
        depth = (
            sheet.apply("lambda", ec2.high_block_depth, f_ck=f_ck) if is_high else ec2.BLOCK_DEPTH
        )
        eta = sheet.apply("eta", ec2.high_block_stress, f_ck=f_ck) if is_high else 1.0
        return StressBlock(eta * f_cd, depth, ultimate, peak, is_gross)
    exponent = sheet.apply("n_c", ec2.high_exponent, f_ck=f_ck) if is_high else ec2.EXPONENT
    return ParabolaRectangle(f_cd, peak, ultimate, exponent, is_gross)


def characteristic_strength(member: Member, sheet: Sheet, bare: bool = False) -> float:
    f_ck = class_strength(member, sheet, bare)
    if f_ck < sheet.blank().parameter("weakest_concrete_N_mm2"):
        message = "design values for concrete this weak: none are published"
        return sheet.need(Missing("weak concrete", message))
    cube = CONCRETE_CLASSES.get(round(f_ck / MPA)) if math.isfinite(f_ck) else None
    if cube and sheet.option("f_ck_from") == "cube":
        f_ck = sheet.apply("f_ck", ntc.cylinder_strength, r_ck=cube * MPA)
    return sheet.record("f_ck", min(f_ck, _STRONGEST), "N/mm2")


def class_strength(member: Member, sheet: Sheet, bare: bool = False) -> float:
    """The first figure in the name of the concrete's class."""
    if not member.may_be_concrete:
        return sheet.need(not_concrete(member))
    if (grade := concrete_grade_of(member, sheet)) is None:
        if not bare:
            return sheet.need(NO_CONCRETE_GRADE)
        grade = str(sheet.blank().option("default_concrete"))
        sheet.assume(say("the concrete's grade is not known; {} is assumed for this design", grade))
    return cylinder_strength(grade) * MPA


def _yield_strength(member: Member, context: Context, sheet: Sheet, bare: bool) -> float:
    """Of the weakest of its bars."""
    grades = rebar_grades_of(member, context, sheet)
    default = str(sheet.blank().option("default_rebar"))
    if None in grades:
        if not bare:
            return sheet.need(no_rebar_grade(default))
        sheet.assume(say("the steel's grade is not known; {} is assumed for this design", default))
    return sheet.record("f_yk", min(_strength_of(grade or default) for grade in grades), "N/mm2")


def _strength_of(grade: str) -> float:
    """'B450C' names it in N/mm2, and 'CA-50' in kN/cm2."""
    figure = int(re.sub(r"\D", "", grade))
    return figure * (10 if grade.startswith("CA") else 1) * MPA
