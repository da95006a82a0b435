"""The bars and links of a stretch of a column, from the project file or the model."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from loadpath.checks.concrete.section.durability import assumed_cover
from loadpath.checks.context import Context
from loadpath.checks.missing_bars import require_readable_bars
from loadpath.checks.sheet import MODELLED_BARS, PROJECT_FILE, Missing, Sheet
from loadpath.forces.uprights.shafts import Section
from loadpath.forces.uprights.stacks import Stretch
from loadpath.model.bars import Legs
from loadpath.project.notation import BarRow, BeamLinks
from loadpath.reinforcement.columns import (
    Cage,
    Links,
    cages_of,
    modelled_links,
    of_columns,
    spread,
    upright_in,
)
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.units import MM

BARS_LINE, LINKS_LINE = 'longitudinal = "...x..."', 'links = ".../..."'
USUAL_LINK = 8 * MM
_FEWEST_BARS = 3


@dataclass(frozen=True, eq=False)
class Bars:
    cages: list[Cage]
    """In the section's axes, for each height at which they differ. Empty if they are not known."""
    links: Links | None
    cover: float | None
    """To the links, if it is given or modelled."""

    @cached_property
    def lightest(self) -> Cage:
        return min(self.cages, key=lambda cage: cage.areas.sum())


def missing_bars(column: Member, *lines: str) -> Missing:
    message = say("the {} bars of '{}'", "longitudinal", column.label)
    if lines == (LINKS_LINE,):
        message = say("the links of '{}'", column.label)
    summary = say("the bars of {}s", column.role)
    return Missing("column reinforcement", message, "elements", lines, (column.guid,), summary)


def given_cover(column: Member, context: Context) -> tuple[float, float] | None:
    """The least and the most, if the faces differ."""
    covers = context.detailing.settings_of(column).cover_mm
    given = [cover * MM for _, cover in covers if cover is not None]
    return (min(given), max(given)) if given else None


def cover_for_depth(
    column: Member, context: Context, sheet: Sheet, bar: float, link: float
) -> float:
    """To the links: as given, or the least that suits both them and the bars."""
    if given := given_cover(column, context):
        return given[1]
    for_bars = assumed_cover(column, context, sheet.blank(), bar) - link
    if for_bars <= assumed_cover(column, context, sheet.blank(), link):
        return assumed_cover(column, context, sheet, link)
    sheet.assume(say("the cover is not given; {:.0f} mm is assumed", for_bars / MM))
    return for_bars


@lru_cache(maxsize=4096)
def spread_in(section: Section, bars: BarRow, cover: float) -> Cage | None:
    return spread(bars, section.formwork, cover)


def as_links(given: BeamLinks) -> Links:
    return Links(given.diameter, given.spacing, np.full(2, given.area_per_length))


def bars_in(stretch: Stretch, context: Context, sheet: Sheet) -> Bars:
    column, settings = stretch.member, context.detailing.settings_of(stretch.member)
    cages, links = context.for_any_bars((_modelled, stretch), lambda: _modelled(stretch, context))
    covers = given_cover(column, context)
    name = say("the {} bars of '{}'", "longitudinal", column.label)
    cover = links.cover if links and settings.longitudinal is None else covers and covers[0]
    if isinstance(settings.links, BeamLinks):
        sheet.cite(say("the links of '{}'", column.label), str(settings.links), PROJECT_FILE)
        links = as_links(settings.links)
    if settings.longitudinal is None:
        require_readable_bars(sheet, column, context.detailing)
        count = min((len(cage.places) for cage in cages), default=None)
        sheet.cite(name, count and str(count), MODELLED_BARS)
        return Bars(cages, links, cover)
    sheet.cite(name, str(settings.longitudinal), PROJECT_FILE)
    if cages:
        words = "the project file's {} bars replace those modelled in '{}'"
        sheet.assume(say(words, "longitudinal", column.label))
    link = links.diameter if links else USUAL_LINK
    depth = link + cover_for_depth(column, context, sheet, settings.longitudinal.diameter, link)
    if sheet.is_blocked:
        return Bars([], links, cover)
    cage = spread_in(stretch.shaft.section, settings.longitudinal, depth)
    if cage is None:
        message = say("bars that fit in one ring in the column '{}'", column.label)
        sheet.need(replace(missing_bars(column, BARS_LINE), message=message))
    return Bars([cage] if cage else [], links, cover)


def _modelled(stretch: Stretch, context: Context) -> tuple[list[Cage], Links | None]:
    """Starter bars alone are no cage."""
    detailing, shaft, heights = context.detailing, stretch.shaft, (stretch.low, stretch.high)
    if not len(detailing.legs):
        return [], None
    legs = detailing.legs_near([stretch.member])
    legs = legs.where(of_columns(legs, detailing))
    lean = np.append(shaft.lean, 0.0)
    starts, ends = (each - lean * (each[:, 2:] - shaft.height) for each in (legs.starts, legs.ends))
    legs = Legs(starts, ends, legs.diameters, legs.bars)
    links = modelled_links(legs, shaft.plan, shaft.axes, heights)
    found = cages_of(upright_in(shaft.plan, legs), shaft.plan, heights)
    if any(len(cage.places) < _FEWEST_BARS for cage in found):
        return [], links
    distinct = {cage.places.round(2).tobytes(): cage for cage in found}
    return [Cage(shaft.local(cage.places), cage.diameters) for cage in distinct.values()], links
