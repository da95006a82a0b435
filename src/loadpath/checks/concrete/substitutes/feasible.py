"""Standard bars for a lintel: those that a bare one needs, and those that may cure a failure."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace

from loadpath.checks.concrete.beams.sizing import Room, area_of
from loadpath.checks.concrete.substitutes import required
from loadpath.checks.concrete.substitutes.design import Basis
from loadpath.checks.concrete.substitutes.judging import Verdict, judge
from loadpath.checks.concrete.substitutes.lintels import Lintel, lintels_of
from loadpath.checks.concrete.substitutes.steel import HALVES, LAYER_GAP, LintelSteel
from loadpath.checks.context import Context
from loadpath.checks.remedy import Ladder, with_bars
from loadpath.checks.sheet import Finding, Sheet
from loadpath.project.notation import BarRow, BeamLinks
from loadpath.project.schema import SubstituteBars
from loadpath.report.results import Governing, Status
from loadpath.sentences import say, series
from loadpath.supports.members import Member

_STEP = 1.2
_COVER, _MOST_RATIO = 0.03, 0.04
"""For choosing remedies to try. The pack's own values then judge each trial."""


def feasible(steel: LintelSteel, basis: Basis, cover: float, sheet: Sheet) -> Finding:
    """The figures are for the most bars that fit. The message names the lightest that pass."""
    lintel, limits = steel.lintel, basis.limits
    room = _room(lintel, cover, limits.most_ratio)
    d = min(lintel.depth - cover - 0.02, lintel.span / 2)
    least_bars = float(limits.least_steel(lintel.width, d))
    layouts = _layouts(room, least_bars)
    choices = room.link_choices(min(float(limits.link_spacing(d)), 0.25), 0.6)
    least = float(limits.least_links(lintel.width))
    choices = [each for each in choices if each.area_per_length >= least] or choices[-1:]
    has_hogging = lintel.is_cantilever or lintel.clamps.any()

    def bars(rows: list[BarRow], links: BeamLinks) -> SubstituteBars:
        top = rows if has_hogging or rows is layouts[-1] else layouts[0]
        bottom = layouts[0] if lintel.is_cantilever else rows
        return SubstituteBars.model_construct(bottom=bottom, top=top, links=links)

    def attempt(rows: list[BarRow], links: BeamLinks) -> Verdict:
        return judge(lintel, steel.bars(bars(rows, links), cover), basis, sheet, is_designed=True)

    def holds(rows: list[BarRow], links: BeamLinks) -> bool:
        return attempt(rows, links).worst.status is not Status.FAIL

    if not holds(layouts[-1], choices[-1]):
        failure = attempt(layouts[-1], choices[-1]).worst
        return replace(failure, message=say("no bars can make it pass: {}", failure.message))
    rows, links = layouts[0], choices[0]
    if not holds(rows, links):
        rows = layouts[bisect_left(layouts[:-1], True, key=lambda each: holds(each, choices[-1]))]
        links = choices[bisect_left(choices[:-1], True, key=lambda each: holds(rows, each))]
    needed = bars(rows, links)
    laid, other = steel.bars(needed, cover), HALVES[not lintel.is_cantilever]
    if lintel.clamps.any() and not lintel.is_cantilever:
        # The span is sized for the moment that these bars take off it.
        sheet.compare_steel(other, area_of(rows), None, "mm2", Governing.STRENGTH)
    else:
        sheet.compare_steel(other, least_bars, None, "mm2", Governing.MINIMUM)
    finding = attempt(layouts[-1], choices[-1]).worst
    sized = (
        *required.main_bars(lintel, laid, basis, sheet, is_known=False),
        *finding.steel,
        *required.links(lintel, laid, basis, sheet),
    )
    return replace(finding, message=say("{}: {}", finding.message, _in_words(needed)), steel=sized)


def _in_words(bars: SubstituteBars) -> str:
    rows = (say("{} bars {}", half, ", ".join(map(str, getattr(bars, half)))) for half in HALVES)
    return say("needs {}", series([*rows, say("links {}", str(bars.links))]))


def _room(lintel: Lintel, cover: float, most_ratio: float) -> Room:
    return Room(
        lintel.width, lintel.depth, cover, LAYER_GAP, most_ratio * lintel.width * lintel.depth
    )


def _layouts(room: Room, least: float) -> list[list[BarRow]]:
    found = [room.bars(least)]
    while area_of(heavier := room.bars(_STEP * area_of(found[-1]))) > area_of(found[-1]):
        found.append(heavier)
    return found


def _tightest_room(wall: Member, context: Context) -> Room | None:
    rooms = (_room(lintel, _COVER, _MOST_RATIO) for lintel in lintels_of(wall, context))
    return min(rooms, key=lambda room: room.height, default=None)


def for_bars(wall: Member, context: Context) -> Iterator[Ladder]:
    if room := _tightest_room(wall, context):
        for halves in (HALVES[:1], HALVES):
            keys = (dict.fromkeys(halves, rows) for rows in _layouts(room, 0.0))
            yield [with_bars(wall, each, in_substitutes=True) for each in keys]


def for_links(wall: Member, context: Context) -> Iterator[Ladder]:
    if room := _tightest_room(wall, context):
        choices = room.link_choices(min(0.6 * room.height, 0.25), 0.6)
        yield [with_bars(wall, {"links": links}, in_substitutes=True) for links in choices]
