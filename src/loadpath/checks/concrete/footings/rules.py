"""The checks of pad and strip footings, by the names that packs call them."""

from collections.abc import Iterator
from dataclasses import replace

from loadpath.checks.concrete.footings.cantilevers import on_a_slab
from loadpath.checks.concrete.footings.plain import plain
from loadpath.checks.concrete.footings.pressure import soil_pressure
from loadpath.checks.concrete.footings.punching import punching
from loadpath.checks.concrete.footings.sliding import sliding
from loadpath.checks.concrete.plates.feasible import feasible
from loadpath.checks.concrete.plates.meshes import for_known_bars
from loadpath.checks.context import Check, Context
from loadpath.checks.remedy import Remedies
from loadpath.checks.sheet import Finding, Sheet
from loadpath.supports.members import Member

_reinforced = feasible("footing")


def _has_bars(member: Member, context: Context) -> bool:
    settings = context.detailing.settings_of(member)
    return bool(settings.bottom or settings.top or len(context.detailing.legs_of(member)))


def _feasible(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    """A footing that stands as plain concrete needs no design."""
    unreinforced = [] if _has_bars(member, context) else list(plain(member, context, sheet))
    yield from unreinforced or _reinforced(member, context, sheet)


def _plain(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    """That it would stand without its bars says nothing of how far it is used with them."""
    if _has_bars(member, context):
        yield from (replace(each, utilisation=None) for each in plain(member, context, sheet))


CHECKS: dict[str, Check] = {
    "concrete.footing.soil-pressure": soil_pressure,
    "concrete.footing.sliding": sliding,
    "concrete.slab.base-moments": on_a_slab,
    "concrete.footing.punching": punching,
    "concrete.footing.plain": _plain,
    "concrete.footing.feasible": _feasible,
}
REMEDIES: dict[str, Remedies] = {"concrete.footing.punching": for_known_bars}
