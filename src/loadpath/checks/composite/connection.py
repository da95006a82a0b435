"""The studs of a composite beam: how many it needs, and how they are placed."""

import math
from collections.abc import Iterator

import numpy as np

from loadpath.checks.composite.girder import Girder
from loadpath.checks.composite.studs import drawn_layout
from loadpath.checks.sheet import PROJECT_FILE, Finding, Missing, Sheet, worst
from loadpath.codes.ntc2018 import composite as ntc
from loadpath.geometry.plan import Array
from loadpath.model.steel_sections import Shape
from loadpath.sentences import say, series
from loadpath.units import MM

_SIDE_COVER, _NARROWEST_RIB, _NEAR_THE_EDGE = 20 * MM, 50 * MM, 300 * MM


def least_degree(girder: Girder, sheet: Sheet) -> float:
    """Studs that are not ductile must give a full connection."""
    studs, ribs, steel = girder.studs, girder.ribs, girder.section.steel
    beam = {"f_y": girder.section.f_y, "span": girder.bay.length}
    if studs.height < 3.999 * studs.diameter:
        return sheet.record("eta_min", 1.0)
    is_favoured = (
        ribs is not None
        and not ribs.are_along
        and girder.is_linear
        and girder.slab.settings.deck.continuous
        and steel.shape is Shape.I_SECTION
        and steel.r > 0
        and abs(studs.diameter - 19 * MM) < 0.3 * MM
        and studs.counts.max() == 1
        and ribs.sheeting.height <= min(60 * MM, ribs.sheeting.least_rib / 2)
    )
    formula = ntc.least_degree_in_ribs if is_favoured else ntc.least_degree
    return sheet.apply("eta_min", formula, **beam)


def doubt_the_connection(girder: Girder, sheet: Sheet) -> None:
    """For a result that relies on the studs."""
    girder.studs.doubt_their_range(sheet)
    if girder.degree < least_degree(girder, sheet):
        sheet.doubt(Missing("degree of connection", say("the least degree of connection")))


def studs_for(force: float, resistance: float) -> int:
    """On a whole span, with `force` on each side of its middle."""
    return math.ceil(2 * force / resistance - 1e-9)


def arrangement(
    force: float, resistances: tuple[float, float], places: int, has_room: bool
) -> tuple[int, int | None]:
    """How many studs, and how many in each place if they fit. `has_room` is for pairs."""
    for per_place in (1, 2)[: 1 + has_room]:
        count = studs_for(force, resistances[per_place - 1])
        if count <= per_place * places:
            return count, per_place
    return count, None


def connection(girder: Girder, sheet: Sheet) -> Iterator[Finding]:
    yield _degree(girder, sheet.fork(say("degree")))
    yield _detailing(girder, sheet.fork(say("detailing")))


def _degree(girder: Girder, sheet: Sheet) -> Finding:
    section, peak = girder.section, girder.peak
    sheet.record("eta", girder.degree)
    _doubt_studs_on_crests(girder, sheet)
    girder.studs.doubt_their_range(sheet)
    least = least_degree(girder, sheet) * section.n_full
    needed = girder.forces_needed()
    sheet.record("m_ed", float(girder.m_ed.max()), "kNm")
    sheet.record("v_l", float(needed[peak]), "kN")
    if not needed.any() and girder.n_c[peak] < least:
        return sheet.blank().fork(sheet.part).verdict(True, say("the steel alone is enough"))
    alone, paired = girder.studs.resistances
    if alone > 0:
        for name, force in (("moment", needed[peak]), ("eta_min", least), ("full", section.n_full)):
            sheet.record(f"studs_for_{name}", studs_for(float(force), alone))
        sheet.record("studs_for_full_paired", studs_for(section.n_full, paired))
    needed[peak] = max(needed[peak], least)
    at = int((needed / np.maximum(girder.n_c, 1e-9)).argmax())
    sheet.record("position", float(girder.bay.x[at] - girder.bay.x[0]), "m")
    advice = _advice(girder, needed, sheet) if alone > 0 and not girder.is_narrowed else ""
    judge = sheet.require if needed[at] == least else sheet.compare
    return judge(float(needed[at]), float(girder.n_c[at]), "kN", advice)


def _advice(girder: Girder, needed: Array, sheet: Sheet) -> str:
    """How many evenly spaced studs would do."""
    studs, x, length = girder.studs, girder.bay.x, girder.bay.length
    shorter = np.maximum(np.minimum(x - x[0], x[-1] - x), 1e-3)
    force = float((needed * length / 2 / shorter).max())
    pitch = girder.ribs.sheeting.pitch if girder.ribs and studs.in_ribs else 5 * studs.diameter
    places = math.floor(length / pitch + 1e-6)
    has_room = girder.section.steel.b >= _pair_width(girder)
    count, per_place = arrangement(force, studs.resistances, places, has_room)
    fit = {
        1: say("they fit in one row of {} places", places),
        2: say("they fit as pairs in {} places", places),
        None: say("only {} fit", places * (1 + has_room)),
    }[per_place]
    sheet.record("studs_needed", count)
    sheet.record("stud_places", places)
    figures = say(
        "{} studs are needed, evenly spaced, and {} are there", count, round(studs.counts.sum())
    )
    return series([figures, fit], "; ")


def _pair_width(girder: Girder) -> float:
    return (5 if girder.ribs else 3.5) * girder.studs.diameter + 2 * _SIDE_COVER


def _detailing(girder: Girder, sheet: Sheet) -> Finding:
    """NTC 4.3.4.3.4 and C4.3.4.3.1.1, and at a slab's edge EN 1994-1-1 6.6.5.3."""
    beam = girder.subject.member
    sheet.cite("studs.u_bars", beam.settings.studs.u_bars, PROJECT_FILE)
    if round(girder.flange.nearest_edge, 3) < _NEAR_THE_EDGE and not beam.settings.studs.u_bars:
        what = say("U-bars round the studs at the slab's edge")
        sheet.doubt(Missing("U-bars", what, "elements", ("studs = { u_bars = true }",)))
    return worst(
        sheet.require(round(float(low), 4), round(float(high), 4), "mm", what)
        for low, high, what in _limits(girder, sheet)
    )


def _limits(girder: Girder, sheet: Sheet) -> list[tuple[float, float, str]]:
    """Each a length, and another that must be no shorter."""
    studs, section, d = girder.studs, girder.section, girder.studs.diameter
    spacing, flange = say("the spacing of the studs"), say("the flange under the studs")
    start, end = girder.flange.covered
    widest = min(6 * section.over, sheet.parameter("stud_spacing_mm"))
    cover, is_paired = sheet.parameter("stud_cover_mm"), studs.counts.max() > 1
    limits: list[tuple[float, float, str]] = [
        (np.diff([start, *studs.x, end]).max(), widest, spacing),
        (5 * d, np.diff(studs.x).min(initial=girder.bay.length), spacing),
        (studs.height + cover, section.over, say("the studs and their cover within the slab")),
        (6 * d, girder.flange.nearest_edge, say("the slab beside the studs")),
        (d, 2.5 * section.steel.t_f, flange),
        (_pair_width(girder) if is_paired else d + 2 * _SIDE_COVER, section.steel.b, flange),
    ]
    if girder.ribs:
        deck = girder.ribs.sheeting
        depth, topping = (sheet.parameter(f"flange_least_{k}_mm") for k in ("depth", "topping"))
        limits += [
            (deck.height + 2 * d, studs.height, say("the studs' height")),
            (_NARROWEST_RIB, deck.least_rib, say("the ribs' width")),
            (depth, deck.depth, say("the slab's depth")),
            (topping, deck.topping, say("the concrete above the ribs")),
        ]
    return limits


def _doubt_studs_on_crests(girder: Girder, sheet: Sheet) -> None:
    slab, drawn = girder.slab, drawn_layout(girder.subject.member, girder.context)
    if girder.ribs and girder.ribs.sheeting.is_ribbed and drawn:
        feet = np.array([stud.ends[0] for stud in drawn])
        soffit, _ = slab.core.heights_at(feet[:, :2])
        if (soffit > slab.core.bottom + girder.ribs.sheeting.height / 2).any():
            sheet.doubt(Missing("studs on crests", say("studs that stand in the ribs")))
