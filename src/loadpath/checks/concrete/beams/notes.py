"""What a beam's sheets must say about its supports, its shape and its bars."""

import re

import numpy as np

from loadpath.checks.concrete.beams.subject import Subject
from loadpath.checks.concrete.section.durability import assumed_cover
from loadpath.checks.concrete.uprights import uprights
from loadpath.checks.context import Context
from loadpath.checks.sheet import MODELLED_BARS, PROJECT_FILE, Missing, Sheet
from loadpath.forces.beams.line import BeamLine
from loadpath.forces.beams.loaded import LoadedBeam
from loadpath.forces.beams.profile import Profile
from loadpath.forces.carrier import OutOfRange
from loadpath.geometry.plan import Interval
from loadpath.model.elements import Role
from loadpath.model.materials import plain
from loadpath.reinforcement.cages import links_of, rows_of
from loadpath.reinforcement.casing import BOTTOM, FACES, TOP
from loadpath.sentences import say
from loadpath.supports.members import Member

_JOIST = re.compile(r"joist|travett|rippe\b|nervure|poutrelle|vigueta")
_SLIGHT_TORQUE = 0.05
_WIDEST_RIB_SPACING = 1.5
"""EN 1992-1-1 5.3.1(6)."""


def is_joist(line: BeamLine, profile: Profile | None) -> bool:
    """A rib of a floor, which can pass load to the ribs beside it."""
    element, strip = line.members[0].element, line.strip
    if element.predefined_type == "JOIST" or _JOIST.search(plain(element.name)):
        return True
    if profile is None:
        return False
    has_topping = profile.has_slab.mean() > 0.5 or strip.width > 1.5 * np.median(profile.webs)
    middle = strip.length / 2
    distances = line.surroundings.clear_distances(strip, middle, line.levels_at(middle))
    return bool(has_topping and min(distances) + strip.width / 2 <= _WIDEST_RIB_SPACING)


def flaws(
    line: BeamLine, member: Member, loaded: LoadedBeam
) -> tuple[tuple[Interval, Missing], ...]:
    """Openings through the web, and notches, save those that a cast support fills."""
    body = line.bodies[line.members.index(member)]
    joints = list(zip(loaded.beam.joints, loaded.holds, strict=True))

    def is_filled(x: float, is_underside: bool = True) -> bool:
        return any(
            joint.faces[0] - 0.03 < x < joint.faces[1] + 0.03 and (hold.is_cast or not is_underside)
            for joint, hold in joints
        )

    opening = Missing("web opening", say("a check round the opening in its web"))
    notch = Missing("notch", say("a check at its notch"))
    holes = [(each, opening) for each in body.openings if not is_filled(sum(each) / 2)]
    steps = [
        ((x - 0.05, x + 0.05), notch)
        for x, is_underside in body.notches
        if not is_filled(x, is_underside) and (is_underside or not loaded.profile.has_slab.any())
    ]
    return (*holes, *steps)


def state_supports(line: BeamLine, member: Member, sheet: Sheet) -> None:
    if any(line.restraints(bearing) for bearing in line.bearings):
        sheet.assume(say("its columns restrain it, fixed at their far ends and without sway"))
        sheet.assume(say("the axial force from its columns' shear is left out"))
    for wall in line.infill:
        words = "'{}' under it is taken as an infill, since it has no load_bearing = true"
        sheet.assume(say(words, wall.label))
    if member in line.surroundings.structure.on_ground:
        sheet.assume(say("it spans between its supports, with no help from the ground"))


def doubt_the_loads(member: Member, context: Context, sheet: Sheet) -> None:
    """Where no slab shares them: a thrust along the beam, and a load given for an area."""
    structure, own = context.structure, member.settings
    if any(each.contact.member.role is Role.SLAB for each in structure.carried_by(member)):
        return
    is_plank = member in context.actions.planks
    is_by_area = (own.imposed_kN_m2 or own.finishes_kN_m2) and not is_plank
    if is_by_area and not (own.imposed_kN_m or own.finishes_kN_m):
        lines = ("imposed_kN_m = ...", "finishes_kN_m = ...")
        sheet.doubt(Missing("line load", say("its loads given per length"), "elements", lines))
    for other in (each.other for each in structure.contacts[member] if each.touching.any()):
        if other.role is Role.BRACE or (other.role is Role.COLUMN and _leans(other, context)):
            words = say("a check of the axial force from '{}'", other.label)
            sheet.doubt(Missing("axial force", words))


def _leans(column: Member, context: Context) -> bool:
    try:
        return any(each.stretch.shaft.lean.any() for each in uprights(context).stretches_of(column))
    except OutOfRange:
        return column.footprint.area * column.height > 2 * column.core.volume


def state_ring(member: Member, context: Context, sheet: Sheet, on_masonry: bool) -> None:
    sheet.assume(say("where it lies along a support, it passes its load straight down"))
    twists = (
        np.abs(each.moments).max(initial=0.0) for each in context.flow.burden(member).clampings
    )
    if on_masonry and max(twists, default=0.0) > _SLIGHT_TORQUE:
        sheet.doubt(Missing("twisting", say("a hold against twisting at '{}'", member.label)))


def state_bars(subject: Subject, sheet: Sheet) -> None:
    cage, number, member = subject.steel.cage, subject.number, subject.member
    settings, is_modelled = cage.settings_at(number), cage.modelled.has_bars[number]
    for face in (BOTTOM, TOP):
        rows = rows_of(settings, face)
        if rows is None:
            sheet.cite(FACES[face], "model" if is_modelled else None, MODELLED_BARS)
            continue
        sheet.cite(FACES[face], ", ".join(map(str, rows)), PROJECT_FILE)
        sheet.assume(say("bars are taken as anchored and lapped wherever they are counted"))
        if is_modelled:
            words = say(
                "the project file's {} bars replace those modelled in '{}'",
                FACES[face],
                member.label,
            )
            sheet.assume(words)
    if links := links_of(settings):
        sheet.cite("links", str(links), PROJECT_FILE)
        if cage.modelled.sets_in(number):
            sheet.assume(say("the project file's links replace the modelled ones"))
    elif not cage.modelled.sets_in(number):
        sheet.assume(say("its bars are known and no links are given or modelled, so it has none"))


def state_concrete(subject: Subject, sheet: Sheet) -> None:
    cage, number = subject.steel.cage, subject.number
    given = (face for face in (BOTTOM, TOP) if rows_of(cage.settings_at(number), face))
    if any(cage.known_cover(number, face) is None for face in given):
        assumed_cover(subject.member, subject.context, sheet)
    if subject.steel.profile.has_slab[subject.own].any():
        sheet.assume(say("it is cast with the slab, which acts as its flange"))


def state_unread_bars(subject: Subject, sheet: Sheet) -> None:
    """A bar that could not be read may be the one that is lacking, so nothing fails for sure."""
    cage, member = subject.steel.cage, subject.member
    is_given = all(rows_of(cage.settings_at(subject.number), face) is not None for face in (0, 1))
    for bar in [] if is_given else subject.context.detailing.unread_near(member)[:1]:
        words = say("the bar '{}', which could not be read ({})", bar.name or bar.guid, bar.cause)
        sheet.need(Missing("unread bars", words))
