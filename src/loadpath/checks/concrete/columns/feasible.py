"""For a column with no known bars: can any permitted cage make it pass, and which does it need?"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace

from loadpath.checks.concrete.beams.flush import unless_shared
from loadpath.checks.concrete.columns.axial import Axial
from loadpath.checks.concrete.columns.bars import as_links, cover_for_depth, spread_in
from loadpath.checks.concrete.columns.detailing import (
    layout,
    least_steel,
    link_limits,
    narrowest_gap,
)
from loadpath.checks.concrete.columns.required import required_steel
from loadpath.checks.concrete.columns.shear import judge_shear
from loadpath.checks.concrete.columns.sites import Site
from loadpath.checks.concrete.columns.standard import LINKS, area_of, rows_for
from loadpath.checks.concrete.columns.stress import judge_stress
from loadpath.checks.concrete.section.limits import Limits
from loadpath.checks.sheet import Finding, Sheet
from loadpath.project.notation import BarRow, BeamLinks
from loadpath.reinforcement.columns import Cage
from loadpath.report.results import Status
from loadpath.sentences import say, series
from loadpath.units import MM

_LINK = 8 * MM
_USUAL_BAR = 20 * MM
_STEP = 1.1
"""From one cage to the next, in area."""

Option = tuple[BarRow, Cage]


def feasible(site: Site) -> Finding | None:
    if site.bars.cages:
        return None
    sheet = site.loaded()
    cover = cover_for_depth(site.member, site.context, sheet, _USUAL_BAR, _LINK)
    if sheet.is_blocked:
        return sheet.incomplete()
    least = least_steel(site, sheet)
    key = (_options, site.section, cover, sheet.pack_key)
    options = site.context.for_any_bars(key, lambda: _options(site, sheet.blank(), cover + _LINK))
    if not options:
        return sheet.verdict(False, _refused(say("no permitted bars fit its section")))
    options = [each for each in options if area_of(each[0]) >= least] or options[-1:]
    column = Axial(site, sheet)

    def holds(option: Option) -> bool:
        return column.attempt(option[1]).factor >= 1 and _serves(site, sheet, option[1])

    first = 0 if holds(options[0]) else bisect_left(options, True, 1, key=holds)
    bars, cage = options[min(first, len(options) - 1)]
    links = _links(site, sheet, cage)
    if first < len(options) and links:
        steel = tuple(required_steel(site, cage, is_known=False))
        sheet.record("a_s_required", steel[0].required * MM**2 if steel else area_of(bars), "mm2")
        words = series(
            [say("{} bars {}", "longitudinal", str(bars)), say("links {}", str(links))], " and "
        )
        message = sheet.verdict(True, say("It passes with {}", words)).message
        heaviest = column.judge([options[-1][1]])
        finding = column.judge([cage]) if heaviest.status is Status.FAIL else heaviest
        return replace(finding, message=message, steel=steel)
    beams = (each.contact.member for each in site.context.structure.carried_by(site.member))
    return unless_shared(_failure(site, sheet, column, cage), beams, site.context)


def _failure(site: Site, sheet: Sheet, column: Axial, cage: Cage) -> Finding:
    findings = (
        column.judge([cage]),
        judge_stress(site, sheet.fork(), cage),
        judge_shear(site, sheet.fork(), cage, as_links(LINKS[-1])),
    )
    failed = next((each for each in findings if each.status is Status.FAIL), None)
    failed = failed or sheet.verdict(False, say("the links' spacing"))
    return replace(failed, message=_refused(failed.message))


def _refused(reason: str) -> str:
    return say("no bars can make it pass: {}", reason)


def _serves(site: Site, sheet: Sheet, cage: Cage) -> bool:
    return judge_stress(site, sheet.blank(), cage).status is not Status.FAIL


def _links(site: Site, sheet: Sheet, cage: Cage) -> BeamLinks | None:
    size, widest = link_limits(site.section, sheet.blank(), cage)
    permitted = [each for each in LINKS if each.diameter >= size and each.spacing <= widest + 1e-6]

    def holds(links: BeamLinks) -> bool:
        return judge_shear(site, sheet.blank(), cage, as_links(links)).status is not Status.FAIL

    first = 0 if permitted and holds(permitted[0]) else bisect_left(permitted, True, key=holds)
    return permitted[first] if first < len(permitted) else None


def _options(site: Site, sheet: Sheet, depth: float) -> Sequence[Option]:
    """From the lightest to the heaviest that the rules permit."""
    permitted = list(_permitted(site, sheet, depth))
    options = permitted[:1]
    for option in permitted[1:]:
        if area_of(option[0]) > _STEP * area_of(options[-1][0]) or option is permitted[-1]:
            options.append(option)
    return options


def _permitted(site: Site, sheet: Sheet, depth: float) -> Iterator[Option]:
    section, limits = site.section, Limits.of(sheet, site.materials)
    for bars in rows_for(section.outline, sheet.parameter("column_most_steel_pct")):
        cage = spread_in(section, bars, depth)
        if (
            cage is not None
            and narrowest_gap(cage) >= limits.least_gap(bars.diameter)
            and all(each.status is Status.PASS for each in layout(section, sheet, cage))
        ):
            yield bars, cage
