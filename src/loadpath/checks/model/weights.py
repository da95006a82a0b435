"""No weight and no floor is lost in silence."""

from collections.abc import Iterator

from loadpath.checks.context import Context
from loadpath.checks.model.load_path import has_a_finding_on_its_path
from loadpath.checks.model.readable import first_checked
from loadpath.checks.reservations import ask_if_structure, reservations
from loadpath.checks.sheet import Finding, Missing, Sheet
from loadpath.model.elements import Element
from loadpath.sentences import say, some
from loadpath.supports.members import Member


def weight(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    missing = reservations(context).left_out.get(member)
    # Other trades carry a partial model's loose bodies. The design checks still doubt them.
    is_settled = context.project.supports.partial or has_a_finding_on_its_path(member, context)
    if missing and not is_settled:
        sheet.need(missing)
    if member.element is first_checked(context) and not context.ledger.closes:
        words = say("a ledger that closes: {:.1f} kN are unexplained", context.ledger.unexplained)
        sheet.need(Missing("internal error", words))
    if sheet.is_blocked:
        yield sheet.incomplete()


def floor(element: Element, context: Context, sheet: Sheet) -> Iterator[Finding]:
    span = context.actions.others.spans.get(element)
    if span is None or context.roles.settings[element].load_bearing is False:
        return
    if span.bearers:
        names = some(say("'{}'", each.label) for each in span.bearers)
        words = say("a word on whether {} carry '{}', which lies on them", names, element.label)
    else:
        cause = say("{:.1f} m2 of it have no slab under them", span.area)
        words = say("a word on whether '{}' is structure: {}", element.label, cause)
    guids = tuple(each.guid for each in (element, *span.bearers))
    sheet.need(ask_if_structure(words, guids))
    yield sheet.incomplete()
