"""The least and the most steel of a column, its links and its cover."""

from collections.abc import Iterator

import numpy as np
import shapely

from loadpath.checks.concrete.columns.bars import LINKS_LINE, USUAL_LINK, missing_bars
from loadpath.checks.concrete.columns.sites import Site
from loadpath.checks.concrete.section.calculation import is_italian
from loadpath.checks.concrete.section.durability import nominal_cover
from loadpath.checks.concrete.section.limits import Limits
from loadpath.checks.sheet import Finding, Sheet, worst
from loadpath.codes.ec2 import columns as ec2
from loadpath.codes.ec2.limits import most_steel
from loadpath.codes.ntc2018 import columns as ntc
from loadpath.forces.uprights.shafts import Section
from loadpath.geometry.plan import Array
from loadpath.reinforcement.columns import Cage, Links, convex_corners
from loadpath.report.results import Status
from loadpath.sentences import say
from loadpath.units import MM

FEWEST_BARS = 4


def least_steel(site: Site, sheet: Sheet) -> float:
    return sheet.apply(
        "a_s_min", ec2.least_steel, k=sheet.parameter("column_least_steel_share"),
        n_d=max(site.demands.n_max, 0.0), f_yd=site.materials.f_yd,
        rho_min=sheet.parameter("column_least_steel_pct"), a_c=site.section.outline.area,
    )  # fmt: skip


def min_reinforcement(site: Site) -> Finding:
    sheet, cage = site.loaded(), site.bars.lightest
    least, a_s = least_steel(site, sheet), float(cage.areas.sum())
    return _first_broken(sheet.require(least, a_s, "mm2"), layout(site.section, sheet, cage))


def layout(section: Section, sheet: Sheet, cage: Cage) -> Iterator[Finding]:
    """The rules on the size and the arrangement of the bars."""
    main = _main_bars(sheet, cage)
    thinnest, size = round(float(main.diameters.min()), 5), sheet.parameter("column_least_bar_mm")
    yield sheet.require(size, thinnest, "mm", say("the bars' diameter"))
    corners = convex_corners(section.formwork)
    nearest = np.linalg.norm(corners[:, None] - main.places, axis=2).argmin(axis=1)
    is_complete = len(set(nearest)) == len(corners) and len(main.places) >= FEWEST_BARS
    yield sheet.verdict(is_complete, say("it needs a bar in each corner, and four at least"))
    if sheet.is_set("column_bar_spacing_mm"):
        widest = round(float(_pitches(section, main).max()), 3)
        limit = sheet.parameter("column_bar_spacing_mm")
        yield sheet.require(widest, limit, "mm", say("the bars' spacing"))


def max_reinforcement(site: Site) -> Finding:
    sheet, cage, a_c = site.plain.fork(), site.bars.lightest, site.section.outline.area
    rho_max = sheet.parameter("column_most_steel_pct")
    most = sheet.apply("a_s_max", most_steel, rho_max=rho_max, a_c=a_c)
    lapped = max(float(each.areas.sum()) for each in site.bars.cages)
    at_laps = sheet.parameter("column_most_steel_at_laps_pct") * a_c
    gap = Limits.of(sheet.blank(), site.materials).least_gap(float(cage.diameters.max()))
    others = [
        sheet.require(lapped, at_laps, "mm2", say("at the laps")),
        sheet.require(gap, narrowest_gap(cage), "mm", say("the gap between the {}", "bars")),
    ]
    return _first_broken(sheet.require(float(cage.areas.sum()), most, "mm2"), iter(others))


def narrowest_gap(cage: Cage) -> float:
    """Bars that touch are lapped or bundled, and count as one."""
    apart = np.linalg.norm(cage.places[:, None] - cage.places, axis=2)
    gaps = apart - (cage.diameters[:, None] + cage.diameters) / 2
    return round(float(gaps.min(where=gaps > 5 * MM, initial=1.0)), 4)


def link_limits(section: Section, sheet: Sheet, cage: Cage) -> tuple[float, float]:
    """The least diameter and the widest spacing."""
    sizes, phi_0 = _main_bars(sheet, cage).diameters, sheet.parameter("column_least_link_mm")
    size = sheet.apply("phi_min", ec2.least_link_diameter, phi_0=phi_0, phi_max=float(sizes.max()))
    limits = {
        "k": sheet.parameter("column_link_spacing_diameters"),
        "phi_min": float(sizes.min()),
        "s_0": sheet.parameter("column_link_spacing_mm"),
    }
    if is_italian(sheet):
        return size, sheet.apply("s_max", ntc.link_spacing, **limits)
    return size, sheet.apply("s_max", ec2.link_spacing, **limits, b=float(section.depths.min()))


def links(site: Site) -> Finding:
    sheet, own = site.plain.fork(), site.bars.links
    size, widest = link_limits(site.section, sheet, site.bars.lightest)
    if own is None:
        sheet.need(missing_bars(site.member, LINKS_LINE))
        return sheet.incomplete()
    if len(site.bars.lightest.places) > FEWEST_BARS and not site.section.is_round:
        sheet.assume(say("bars far from a corner are taken as held by ties"))
    others = [*_at_ends(site, sheet, own, widest)]
    others.append(sheet.require(size, round(own.diameter, 5), "mm", say("the links' diameter")))
    spacing = sheet.require(own.spacing, round(widest, 4), "mm", say("the links' spacing"))
    return _first_broken(spacing, iter(others))


def _at_ends(site: Site, sheet: Sheet, own: Links, widest: float) -> Iterator[Finding]:
    """The project file gives one spacing, which stands for that of the shaft."""
    limit = round(sheet.parameter("column_end_link_share") * widest, 4)
    if own.spacing <= limit or limit >= round(widest, 4):
        return
    if own.levels is None:
        sheet.assume(
            say("next to floors, its links are taken as closed up to {:.0f} mm", limit / MM)
        )
        return
    stretch, reach = site.stretch, float(site.section.depths.max())
    levels = np.array([stretch.low, *own.levels, stretch.high])
    middles, gaps = (levels[1:] + levels[:-1]) / 2, np.diff(levels)
    joints = [joint for span in site.forces.spans for joint in (span.foot, span.head) if joint]
    faces = np.array([z for joint in joints if joint.holds for z in (joint.low, joint.high)])
    is_near = (np.abs(middles[:, None] - faces) < reach).any(axis=1)
    if is_near.any():
        spacing = round(float(gaps[is_near].max()), 3)
        yield sheet.require(spacing, limit, "mm", say("the links' spacing next to floors"))


def cover(site: Site) -> Finding | None:
    """A cover that is neither given nor modelled is assumed to be the nominal one."""
    bars, cage = site.bars, site.bars.lightest
    link = bars.links.diameter if bars.links else USUAL_LINK
    inside = shapely.distance(site.section.outline.boundary, shapely.points(cage.places))
    to_bars = float((inside - cage.diameters / 2).min())
    is_given = site.context.detailing.settings_of(site.member).longitudinal is not None
    if bars.cover is None and is_given:
        return None
    findings = []
    for words, size, present in (
        (say("to the links"), link, to_bars - link if bars.cover is None else bars.cover),
        (say("to the bars"), float(cage.diameters.max()), to_bars),
    ):
        sheet = site.plain.fork()
        least = nominal_cover(site.member, site.context, sheet, size, False)
        findings.append(sheet.require(least, round(present, 3), "mm", words))
    return worst(findings)


def _first_broken(main: Finding, others: Iterator[Finding]) -> Finding:
    """A rule that is met exactly should not hide the figures of the main one."""
    return next((each for each in (main, *others) if each.status is Status.FAIL), main)


def _main_bars(sheet: Sheet, cage: Cage) -> Cage:
    """Thin bars among enough thick ones are only there to hold the links."""
    is_main = cage.diameters > sheet.parameter("column_least_bar_mm") - MM / 100
    if is_main.sum() < FEWEST_BARS:
        return cage
    return Cage(cage.places[is_main], cage.diameters[is_main])


def _pitches(section: Section, cage: Cage) -> Array:
    along = shapely.line_locate_point(section.outline.exterior, shapely.points(cage.places))
    places = cage.places[np.argsort(along)]
    return np.asarray(np.linalg.norm(places - np.roll(places, 1, axis=0), axis=1))
