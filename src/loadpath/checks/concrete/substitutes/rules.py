"""The checks of substitute supports, by the names that packs call them."""

from collections.abc import Iterator
from functools import partial

from loadpath.checks.concrete.section.anchorage import Bond
from loadpath.checks.concrete.substitutes.feasible import feasible, for_bars, for_links
from loadpath.checks.concrete.substitutes.judging import Verdict, basis_of, judge, needs_no_bars
from loadpath.checks.concrete.substitutes.lintels import lintels_of
from loadpath.checks.concrete.substitutes.required import main_bars
from loadpath.checks.concrete.substitutes.steel import HALVES, LintelSteel, no_bars
from loadpath.checks.context import Check, Context
from loadpath.checks.remedy import Remedies
from loadpath.checks.sheet import Finding, Sheet
from loadpath.report.results import Status
from loadpath.sentences import say
from loadpath.supports.members import Member


def _named(wall: Member, context: Context, sheet: Sheet) -> Iterator[tuple[LintelSteel, Sheet]]:
    for number, lintel in enumerate(lintels_of(wall, context), 1):
        if not needs_no_bars(lintel, context, sheet.blank()):
            own = sheet.fork(say("{} {}", say("lintel"), number))
            yield LintelSteel(lintel, context.detailing), own


def _with_its_bars(steel: LintelSteel, context: Context, sheet: Sheet) -> Verdict:
    lintel = steel.lintel
    if steel.is_bare:
        sheet.need(no_bars(lintel.wall))
    basis = basis_of(lintel, context, sheet, steel.is_bare)
    given = steel.settings.substitute
    is_placed = steel.is_modelled and given.bottom is None and given.top is None
    cover = 0.0 if is_placed or basis is None else steel.cover(context, sheet)
    steel.state(sheet)
    if basis is None or sheet.is_blocked:
        return Verdict(sheet.incomplete(), sheet.incomplete())
    bond = Bond.of(sheet if steel.is_modelled else sheet.blank(), basis.materials)
    bars = steel.bars(given, cover, bond)
    verdict = judge(lintel, bars, basis, sheet)
    if steel.knows(HALVES[lintel.is_cantilever]):
        sizing = partial(main_bars, lintel, bars, basis, sheet, is_known=True)
        return Verdict(verdict.bending.with_steel(sizing), verdict.shear)
    # Some of its bars are not known, and may make up for a shortfall.
    return Verdict(
        *(
            each.inconclusive(no_bars(lintel.wall)) if each.status is Status.FAIL else each
            for each in (verdict.bending, verdict.shear)
        )
    )


def _verdicts(wall: Member, context: Context, sheet: Sheet) -> list[Verdict]:
    return context.once(
        (_verdicts, wall, sheet.pack_key),
        lambda: [
            _with_its_bars(steel, context, own) for steel, own in _named(wall, context, sheet)
        ],
    )


def _bending(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    return (verdict.bending for verdict in _verdicts(member, context, sheet))


def _shear(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    return (verdict.shear for verdict in _verdicts(member, context, sheet))


def _feasible(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    for steel, own in _named(member, context, sheet):
        if steel.is_bare:
            basis, cover = basis_of(steel.lintel, context, own, True), steel.cover(context, own)
            is_known = basis is not None and not own.is_blocked
            yield feasible(steel, basis, cover, own) if basis and is_known else own.incomplete()


CHECKS: dict[str, Check] = {
    "concrete.substitute.bending": _bending,
    "concrete.substitute.shear": _shear,
    "concrete.substitute.feasible": _feasible,
}
REMEDIES: dict[str, Remedies] = {
    "concrete.substitute.bending": for_bars,
    "concrete.substitute.shear": for_links,
}
