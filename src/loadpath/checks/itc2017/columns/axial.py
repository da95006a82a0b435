"""A column's design force against its resistance at the design eccentricity."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from loadpath.analysis.interaction import ReinforcedSection, principal_axes
from loadpath.analysis.sections import ElasticPlastic, StressBlock
from loadpath.checks.context import Context
from loadpath.checks.itc2017.columns.pressure import first_order, require_shear
from loadpath.checks.itc2017.columns.shaft import Bending, Shaft, find_shaft, own_check
from loadpath.checks.itc2017.columns.steel import judge_steel
from loadpath.checks.itc2017.materials import Strengths, strengths
from loadpath.checks.itc2017.steel import design_cover
from loadpath.checks.missing_bars import require_readable_bars
from loadpath.checks.required import Needs, one_by_one
from loadpath.checks.sheet import MODELLED_BARS, PROJECT_FILE, Finding, Missing, Sheet
from loadpath.codes.sia262 import columns
from loadpath.codes.sia262.bending import STRESS_BLOCK_SHARE
from loadpath.geometry.plan import Array
from loadpath.model.materials import Family
from loadpath.project.notation import BarRow, BeamLinks
from loadpath.reinforcement.columns import Cage, has_modelled_links, modelled_cages, spread
from loadpath.reinforcement.detailing import Detailing
from loadpath.report.figures import Interaction
from loadpath.report.results import Governing, Status, SteelNeed
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.units import MM

_THINNEST_CONCRETE = 0.06
_BARS_LINE, _LINKS_LINE = 'longitudinal = "...x..."', 'links = ".../..."'


def judge_column(
    sheet: Sheet, member: Member, n_d: float, context: Context, bending: Bending
) -> Finding:
    """`n_d` is the compression in kN; NaN if it is unknown, with the reason on the sheet."""
    sheet.record("n_d", n_d, "kN")
    if not n_d >= 0 and not sheet.is_blocked:
        sheet.need(own_check("the column is in tension"))
    shaft = find_shaft(sheet, member, context)
    if shaft is None:
        return sheet.incomplete(n_d, "kN")
    if member.material.family is Family.STEEL:
        return judge_steel(sheet, member, shaft, n_d, context, bending)
    if _looks_like_steel(member, shaft):
        grade = say("the structural steel's grade")
        sheet.need(Missing("material", grade, "elements", ('steel = "S355"',), (member.guid,)))
        return sheet.incomplete(n_d, "kN")
    material = strengths(sheet, [member], context)
    cages = _cages(sheet, member, shaft, context.detailing) if member.may_be_concrete else []
    if not all(_has_bars_on_every_side(shaft, cage) for cage in cages):
        message = say("bars on every side of the column '{}', over its whole height", member.label)
        sheet.need(_missing(member, message, _BARS_LINE))
    if sheet.is_blocked:
        return sheet.incomplete(n_d, "kN")
    given = context.detailing.settings_of(member).links
    links = given if isinstance(given, BeamLinks) else None
    return judge_cages(sheet, shaft, cages, links, material, n_d, bending)


def needs_a_design(column: Member, context: Context) -> bool:
    """Whether it is concrete with no known bars."""
    if not column.may_be_concrete or column.settings.longitudinal is not None:
        return False
    shaft = find_shaft(Sheet({}), column, context)
    return shaft is None or not (
        _looks_like_steel(column, shaft)
        or modelled_cages(column, shaft.section, shaft.heights, context.detailing)
    )


def _looks_like_steel(column: Member, shaft: Shaft) -> bool:
    is_thin_walled = shaft.section.buffer(-_THINNEST_CONCRETE / 2).is_empty
    return column.material.family is Family.UNKNOWN and is_thin_walled


def judge_cages(
    sheet: Sheet, shaft: Shaft, cages: list[Cage], links: BeamLinks | None, material: Strengths,
    n_d: float, bending: Bending,
) -> Finding:  # fmt: skip
    strain = sheet.parameter("ultimate_concrete_strain")
    block = StressBlock(material.f_cd, STRESS_BLOCK_SHARE, strain)
    steel = ElasticPlastic(material.f_sd, material.e_s)
    sections = [ReinforcedSection(shaft.section, c.places, c.areas, block, steel) for c in cages]
    axes, l_cr = principal_axes(shaft.section)[1], shaft.clear_height
    cases = [(section, towards) for section in sections for towards in (*axes, *-axes)]
    e_1 = first_order(sheet, sections, l_cr, n_d, bending)
    require_shear(sheet, sections, l_cr, bending, material, links)
    trials = [_resistance(sheet.blank(), *case, l_cr, n_d, e_1) for case in cases]
    # Rounding settles a symmetric section's ties the same way on every machine.
    weakest = int(np.argmin(np.round(trials, 3)))
    n_rd = _resistance(sheet, *cases[weakest], l_cr, n_d, e_1)
    a_s, a_c = min(float(cage.areas.sum()) for cage in cages), shaft.section.area
    rho = sheet.apply("rho", columns.steel_ratio, a_s=sheet.record("a_s", a_s, "mm2"), a_c=a_c)
    least = sheet.parameter("column_min_steel_pct")
    section, towards = cases[weakest]

    def ratio(area: float) -> float:
        trial = replace(section, areas=section.areas * area / section.areas.sum())
        return n_d / max(_resistance(sheet.blank(), trial, towards, l_cr, n_d, e_1), 1e-9)

    def required() -> Iterator[SteelNeed]:
        needs, most = Needs.of(least * a_c, a_s), sheet.parameter("column_max_steel_pct") * a_c
        return needs.meeting(Governing.STRENGTH, one_by_one(ratio), most).rows(
            "longitudinal", "mm2"
        )

    finding = sheet.compare(n_d, n_rd, "kN").with_steel(required)
    if rho >= least or finding.status is Status.FAIL:
        return finding
    message = say(
        "its bars are {:.3f} % of its section, under the minimum of {:g} %", rho * 100, least * 100
    )
    failure = sheet.verdict(False, message, least / rho)
    return replace(failure, demand=finding.demand, capacity=finding.capacity, unit="kN").with_steel(
        required
    )


def _has_bars_on_every_side(shaft: Shaft, cage: Cage) -> bool:
    beyond = (cage.places - shaft.section.centroid.coords[0]) @ principal_axes(shaft.section)[1].T
    return bool((beyond > MM).any(axis=0).all() and (beyond < -MM).any(axis=0).all())


def _resistance(
    sheet: Sheet, section: ReinforcedSection, towards: Array, l_cr: float, n_d: float, e_1: Array
) -> float:
    """With the force displaced by `e_1`, and further along the unit vector `towards`."""
    depths, steel = section.bar_depths(towards), section.steel
    sheet.measure("h", section.depth(towards), "mm")
    d = sheet.record("d", float(depths.max()), "mm")
    d_2 = sheet.record("d_2", float(depths.min()), "mm")
    alpha_1, alpha_max = sheet.parameter("column_tilt"), sheet.parameter("column_tilt_limit")
    alpha_i = sheet.apply(
        "alpha_i", columns.inclination, l_cr=l_cr, alpha_1=alpha_1, alpha_max=alpha_max
    )
    k_d = sheet.parameter("column_depth_over_eccentricity")
    e_0d = sheet.apply("e_0d", columns.imperfection, alpha_i=alpha_i, l_cr=l_cr, d=d, k_d=k_d)
    chi_d = sheet.apply(
        "chi_d", columns.curvature, f_sd=steel.strength, e_s=steel.modulus, d=d, d_2=d_2
    )
    e_2d = sheet.apply("e_2d", columns.deflection, chi_d=chi_d, l_cr=l_cr)
    e_d = sheet.apply("e_d", columns.eccentricity, e_0d=e_0d, e_2d=e_2d)
    sheet.apply("m_d", columns.design_moment, n_d=n_d, e_d=e_d)
    whole = e_1 + e_d * towards
    n_rd = sheet.record("n_rd", section.resistance(whole), "kN")
    e = float(np.hypot(*whole))
    sheet.draw("interaction", lambda: [Interaction(section.diagram(whole / e, 81), n_d, n_rd, e)])
    return n_rd


def _missing(column: Member, message: str, *lines: str) -> Missing:
    summary = say("the bars of {}s", column.role)
    return Missing("column reinforcement", message, "elements", lines, (column.guid,), summary)


def _cages(sheet: Sheet, column: Member, shaft: Shaft, detailing: Detailing) -> list[Cage]:
    """The bars at each height where they differ. If there are none, the sheet is blocked."""
    settings = detailing.settings_of(column)
    links = settings.links if isinstance(settings.links, BeamLinks) else None
    modelled = modelled_cages(column, shaft.section, shaft.heights, detailing)
    name = say("the {} bars of '{}'", "longitudinal", column.label)
    if settings.longitudinal is None and not modelled:
        sheet.need(_missing(column, name, _BARS_LINE, *([] if links else [_LINKS_LINE])))
        require_readable_bars(sheet, column, detailing)
        return []
    sheet.assume("bars are taken as anchored and lapped wherever they are counted")
    sheet.assume("the links are taken as close enough to keep the bars from buckling")
    if links is None and (
        settings.longitudinal or not has_modelled_links(column, shaft.heights, detailing)
    ):
        sheet.doubt(_missing(column, say("the links of '{}'", column.label), _LINKS_LINE))
    if settings.longitudinal is None:
        require_readable_bars(sheet, column, detailing)
        sheet.cite(name, str(min(len(cage.places) for cage in modelled)), MODELLED_BARS)
        return modelled
    sheet.cite(name, str(settings.longitudinal), PROJECT_FILE)
    if modelled:
        sheet.assume(
            say(
                "the project file's {} bars replace those modelled in '{}'",
                "longitudinal",
                column.label,
            )
        )
    return _given_cage(sheet, column, shaft, settings.longitudinal, links)


def cover_of(sheet: Sheet, column: Member) -> float:
    given = [cover for _, cover in column.settings.cover_mm if cover is not None]
    cover = sheet.record("cover", max(given) * MM if given else design_cover(sheet, False), "mm")
    if not given:
        sheet.assume(
            say(
                "cover_mm is not given for the {}'s {}; the design cover is assumed",
                column.role,
                "links",
            )
        )
    return cover


def _given_cage(
    sheet: Sheet, column: Member, shaft: Shaft, bars: BarRow, links: BeamLinks | None
) -> list[Cage]:
    cage = spread(bars, shaft.section, cover_of(sheet, column) + (links.diameter if links else 0.0))
    if cage is None:
        message = say("bars that fit in one ring in the column '{}'", column.label)
        sheet.need(_missing(column, message, _BARS_LINE))
    return [cage] if cage else []
