"""No weight is lost in silence."""

from collections.abc import Iterator

from loadpath.checks.context import Context
from loadpath.checks.model.readable import first_checked
from loadpath.checks.reservations import reservations
from loadpath.checks.sheet import Finding, Missing, Sheet
from loadpath.sentences import say
from loadpath.supports.members import Member


def weight(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    if missing := reservations(context).left_out.get(member):
        sheet.need(missing)
    if member.element is first_checked(context) and not context.ledger.closes:
        words = say("a ledger that closes: {:.1f} kN are unexplained", context.ledger.unexplained)
        sheet.need(Missing("internal error", words))
    if sheet.is_blocked:
        yield sheet.incomplete()
