"""Punching at each support of a floor or raft, against the bars and links that are there."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from loadpath.checks.concrete.floors.basis import analysis_of
from loadpath.checks.concrete.plates.sections import subject_of
from loadpath.checks.concrete.plates.steel import anchorage, ask_for_bars
from loadpath.checks.concrete.punching.bars import (
    Bars,
    Links,
    bars_over,
    bars_through,
    grid_links,
    modelled_legs,
    modelled_links,
)
from loadpath.checks.concrete.punching.cones import Cone, Site
from loadpath.checks.concrete.punching.resistance import Outcome
from loadpath.checks.concrete.punching.setting import UNIT, Setting, draw, setting_of
from loadpath.checks.context import Check, Context
from loadpath.checks.required import for_punching
from loadpath.checks.sheet import PROJECT_FILE, Finding, Missing, Sheet
from loadpath.forces.floors.pieces import Piece, Plane
from loadpath.forces.floors.solved import HeadKind
from loadpath.forces.stairs.stair import Stair
from loadpath.model.elements import Role
from loadpath.project.notation import LinkGrid
from loadpath.reinforcement.modelled import Face
from loadpath.reinforcement.plates import MODEL
from loadpath.report.results import SteelNeed
from loadpath.sentences import say, series
from loadpath.supports.members import Member

Steel = dict[Cone, tuple[Bars, Links | None]]


def punching(subject: str) -> Check:
    def check(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
        if not member.may_be_concrete or subject_of(member, context) != subject:
            return
        analysis = analysis_of(member, context, sheet)
        if analysis is None:
            yield from _not_analysed(member, context, sheet)
            return
        setting = setting_of(member, analysis, context, sheet)
        steel = _steel(setting, context)
        for site in setting.sites:
            yield _judge(site, setting, steel, context)

    return check


def _not_analysed(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    """A column that meets no beam or wall must not go unnoticed."""
    if isinstance(context.flow.carrier_of(member), Stair):
        return  # its shear check takes in short supports
    structure = context.structure
    met = [s.contact.other for s in structure.supports_of(member)]
    if member in structure.on_ground:
        met += [s.contact.member for s in structure.carried_by(member)]
    lines = [each.footprint for each in met if each.role in (Role.BEAM, Role.WALL)]
    columns = (each.footprint for each in met if each.role is Role.COLUMN)
    if any(not any(column.dwithin(line, 0.02) for line in lines) for column in columns):
        if not sheet.is_blocked:
            sheet.need(Missing("method", say("a method that applies to this {}", member.role)))
        yield sheet.incomplete(unit=UNIT)


def _steel(setting: Setting, context: Context) -> Steel:
    groups: dict[tuple[Piece, Face], list[Cone]] = defaultdict(list)
    for cone in setting.loads:
        section = setting.sections[cone.piece]
        if not section.is_bare and not section.sheet.is_blocked:
            groups[cone.piece, setting.face(cone)].append(cone)
    found: Steel = {}
    for (piece, face), cones in groups.items():
        plane: Plane = setting.sites[0].solutions[0].layout.plane
        section = setting.sections[piece]
        steel, given = section.steel, context.detailing.settings_of(piece.member).links
        own = section.punching.materials
        bond = anchorage(section.sheet, own, piece.thickness, face is Face.OUTER)
        is_modelled = steel.link_source() == MODEL
        legs = modelled_legs(steel, plane, context.detailing) if is_modelled else None
        for cone, bars in zip(cones, bars_over(cones, plane, steel, face, bond), strict=True):
            if isinstance(given, LinkGrid):
                found[cone] = bars, grid_links(given, cone, bars.d)
            else:
                found[cone] = bars, None if legs is None else modelled_links(legs, cone, bars.d)
    return found


def _judge(site: Site, setting: Setting, steel: Steel, context: Context) -> Finding:
    if unknown := [cone for cone in site.cones if cone not in steel]:
        return _lacking(site, setting, unknown[0])

    def ratio(cone: Cone) -> float:
        punching = setting.sections[cone.piece].punching
        return punching.judge(cone, setting.loads[cone], *steel[cone]).ratio

    cone = site.governing(ratio)
    section, sheet = setting.sections[cone.piece], setting.sheet(site, cone)
    bars, links = steel[cone]
    for axis, area in enumerate(bars.areas):
        sheet.record(f"a_s_{section.steel.direction(axis)}", area, "mm2/m")
    outcome = replace(section.punching, sheet=sheet).judge(cone, setting.loads[cone], bars, links)
    if outcome.ratio > 1 and not section.steel.is_known(setting.face(cone)):
        return _lacking(site, setting, cone)
    if isinstance(grid := context.detailing.settings_of(cone.piece.member).links, LinkGrid):
        sheet.cite("links", str(grid), PROJECT_FILE)
    note = None if outcome.ring.inwards.size else _integrity(site, setting, sheet)
    is_known = section.steel.is_known(setting.face(cone))
    sizing = partial(required_steel, cone, setting, bars, links, is_known)
    return verdict(sheet, cone, setting, outcome, note).with_steel(sizing)


def required_steel(
    cone: Cone, setting: Setting, bars: Bars, links: Links | None, is_known: bool
) -> Iterator[SteelNeed]:
    section = setting.sections[cone.piece]

    def ratio(area: float) -> float:
        trial = replace(bars, areas=(area, area))
        return section.punching.judge(cone, setting.loads[cone], trial, links).ratio

    provided = math.sqrt(bars.areas[0] * bars.areas[1]) if is_known else None
    return for_punching(section.steel.key(setting.face(cone)), ratio, bars.d, provided)


def _integrity(site: Site, setting: Setting, sheet: Sheet) -> str | None:
    """9.4.1(3) asks for two bottom bars each way through an inner column. It is only noted."""
    cone, steel = site.own, setting.sections[site.own.piece].steel
    if cone.kind is not HeadKind.COLUMN or cone.is_above or not steel.is_known(Face.INNER):
        return None
    count = sheet.record("bars_through", bars_through(cone, site.solutions[0].layout.plane, steel))
    return say("fewer than two bottom bars pass through the column") if count < 1.5 else None


def verdict(
    sheet: Sheet, cone: Cone, setting: Setting, outcome: Outcome, note: str | None = None
) -> Finding:
    draw(sheet, cone, setting.sections[cone.piece].steel, outcome)
    return sheet.compare(
        outcome.demand, outcome.capacity, UNIT, series([cone.where, outcome.words, note])
    )


def _lacking(site: Site, setting: Setting, cone: Cone) -> Finding:
    sheet, section = setting.sheet(site, cone), setting.sections[cone.piece]
    face = setting.face(cone)
    faces = list(Face) if section.is_bare else [] if section.steel.is_known(face) else [face]
    ask_for_bars(sheet, section.steel, faces)
    force = max(load.force for load in setting.loads[cone].combinations)
    return sheet.incomplete(sheet.record("v_ed", max(force, 0.0), UNIT), UNIT)
