"""What a steel beam's analysis asks of its supports: a fixed root, or to be held down."""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from loadpath.checks.sheet import Finding, Missing, Sheet
from loadpath.checks.steel import deflection, lateral, strength
from loadpath.checks.steel.subject import Subject, is_steel
from loadpath.forces.beams.loading import along
from loadpath.forces.carrier import OutOfRange
from loadpath.loads.combinations import Situation, greatest
from loadpath.model.elements import Role
from loadpath.report.results import Status
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.supports.steel_sections import identify

_NOTABLE_UPLIFT = 0.1
_MOST_OF_IT, _MUCH_STIFFER = 0.75, 5.0


def anchorage(subject: Subject, sheet: Sheet) -> Iterator[Finding]:
    """Nothing for a beam that only presses on its supports."""
    carrier = subject.carrier
    is_cantilever = len(carrier.bearings) == 1
    if is_cantilever and not carrier.is_fixed:
        message = say("a fixed joint at its one support")
        sheet.need(Missing("joints", message, "elements", ('joints = "fixed"',)))
        yield sheet.incomplete()
    elif not is_cantilever and (uplifts := _uplifts(subject)):
        sheet.record("uplift", max(uplifts.values()), "kN")
        if not _stands_unanchored(subject, sheet):
            for holder in uplifts:
                message = say("an anchorage against uplift on '{}'", holder.label)
                sheet.need(Missing("uplift", message))
        yield sheet.verdict(True, say("a support may lift: it also passes as simple spans"))


def unless_backed(findings: Iterable[Finding], subject: Subject) -> Iterator[Finding]:
    """A shelf angle is bolted to the beam that it lies against, so alone it proves no failure."""
    for finding in findings:
        backing = _backing(subject) if finding.status is Status.FAIL else None
        if backing is None:
            yield finding
        else:
            message = say("a check of its fixing to '{}'", backing.label)
            yield finding.inconclusive(Missing("backed beam", message))


def _backing(subject: Subject) -> Member | None:
    """A much stiffer steel beam that it touches nearly all along."""
    member, strip, structure = subject.member, subject.spans.strip, subject.carrier.structure
    start, end = strip.extent_of(member.footprint)
    for contact in structure.contacts[member]:
        other, is_level = contact.other, contact.touching & (contact.shared_heights > 0.02)
        if other.role is not Role.BEAM or not is_steel(other) or not is_level.any():
            continue
        is_along = np.ptp(along(strip, contact.points[is_level])) > _MOST_OF_IT * (end - start)
        with contextlib.suppress(OutOfRange):
            if is_along and identify(other).inertia > _MUCH_STIFFER * identify(member).inertia:
                return other
    return None


def _uplifts(subject: Subject) -> dict[Member, float]:
    """By the support. A connection to steel takes it."""
    beam, forces = subject.spans.beam, subject.forces
    reactions = beam.jumps(forces.shears)
    for bay in (each for each in beam.bays if each.is_cantilever):
        side = int(bay.joints[0] is None)
        number, root = bay.joints[side], bay.station(side)
        if number is not None and not (joint := beam.joints[number]).is_continuous:
            # It pivots on the outer edge of a long seat, and lifts at the inner one.
            reactions[:, number] += forces.moments[:, root] / (joint.end - joint.start)
            reactions[:, number] -= (1 - 2 * side) * forces.shears[:, root]
    pulls = greatest(subject.actions, -reactions, Situation.ULTIMATE)
    holders = (bearing.seats[0].member for bearing in subject.carrier.bearings)
    return {
        holder: float(pull)
        for holder, pull in zip(holders, pulls, strict=True)
        if pull > _NOTABLE_UPLIFT and not is_steel(holder)
    }


def _stands_unanchored(subject: Subject, sheet: Sheet) -> bool:
    """When a support lifts, the moments lie between the continuous beam's and simple spans'."""
    beam = subject.spans.beam
    hinges = (replace(joint, is_continuous=False) for joint in beam.joints[1:-1])
    layout = replace(beam, joints=(beam.joints[0], *hinges, beam.joints[-1]))
    spans = replace(subject.spans, beam=layout)
    forces = spans.solved(subject.forces.cases, subject.forces.loads)
    simple = replace(subject, spans=spans, forces=forces)
    checks = strength.bending, strength.shear, lateral.lateral_torsional, deflection.deflection
    return not _uplifts(simple) and all(
        finding.status is not Status.FAIL
        for check in checks
        for finding in check(simple, sheet.fork())
    )
