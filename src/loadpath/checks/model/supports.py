"""Faults where members meet: gaps, and loads with nothing below."""

from collections.abc import Iterator

import shapely

from loadpath.checks.context import Context
from loadpath.checks.model.trades import stands_on_other_trades
from loadpath.checks.sheet import Finding, Sheet
from loadpath.geometry.plan import grown
from loadpath.model.elements import Role
from loadpath.sentences import say
from loadpath.supports.cellars import STOREY_HIGH
from loadpath.supports.graph import floats_over, gap_under, overhang_of
from loadpath.supports.members import Member

_SHORT_BY = 0.6


def gap(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    """A wall or column that floats over its floor, although some corner of it finds a path."""
    structure = context.structure
    if member not in structure.grounded or stands_on_other_trades(member, context):
        return
    if under := floats_over(member, structure):
        width = sheet.record("gap", under.clearance, "mm")
        yield sheet.verdict(
            False,
            say(
                "there is a gap of {:.0f} mm between it and '{}' under it",
                width * 1000,
                under.other.label,
            ),
            width / structure.tolerance,
        )


def stops_short(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    structure = context.structure
    if (
        structure.carried_by(member)
        or member.height < STOREY_HIGH
        or member not in structure.grounded
    ):
        return
    for contact in sorted(structure.contacts[member], key=lambda c: c.other.solid.bottom):
        over = contact.reversed
        if (
            over.member.role in (Role.SLAB, Role.BEAM)
            and over.member in structure.grounded
            and gap_under([over])
            and over.clearance < _SHORT_BY
        ):
            message = say(
                "it stops {:.0f} mm short of '{}' and carries nothing",
                over.clearance * 1000,
                over.member.label,
            )
            yield sheet.verdict(False, message)
            return


def transfer(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    structure = context.structure
    below = [support.contact.other for support in structure.supports_of(member)]
    slabs = [
        other for other in below if other.role is Role.SLAB and other not in structure.on_ground
    ]
    if not slabs or member.height < STOREY_HIGH:
        return
    direct = [other.footprint for other in below if other not in slabs]
    carriers = (s.contact.other for slab in slabs for s in structure.supports_of(slab))
    near = [each.footprint for each in carriers if each.footprint.dwithin(member.footprint, 0.1)]
    backed = grown(shapely.union_all([*direct, *near]), 0.1).intersection(member.footprint).area
    if backed < 0.5 * member.footprint.area:
        load = context.takedown.carried_by(member).total.sum()
        message = say(
            "it stands on the slab '{}' with nothing below, and brings {:.0f} kN",
            slabs[0].label,
            load,
        )
        yield sheet.verdict(False, message)


def overhang(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    """A path is not yet equilibrium: only a fixed joint holds what lies beyond its supports."""
    structure = context.structure
    if member not in structure.grounded or stands_on_other_trades(member, context):
        return
    if beyond := overhang_of(member, structure):
        yield sheet.verdict(
            False,
            say(
                "it is held at one side only: its centre lies {:.1f} m beyond its supports", beyond
            ),
        )
