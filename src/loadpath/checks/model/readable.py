"""What could not be read has no verdict, and must not pass in silence."""

from collections.abc import Iterator

from loadpath.checks.context import Context
from loadpath.checks.sheet import Finding, Missing, Sheet
from loadpath.model.elements import Element, Phase, Trade
from loadpath.sentences import say


def readable(element: Element, context: Context, sheet: Sheet) -> Iterator[Finding]:
    if element not in context.roles.skipped:
        unreadable = context.roles.unreadable.get(element)
        for cause in [unreadable] if unreadable else element.problems:
            message = say(
                "a sound body for '{}': {}. Repair it in the authoring tool", element.label, cause
            )
            sheet.need(Missing("body", message))
    if element is first_checked(context):
        for body in filter(lambda each: _is_unweighed(each, context), context.roles.skipped):
            message = say("the weight of '{}': {}", body.label, body.problems[0])
            summary = say("the weight of bodies that could not be read")
            lines = ("weight_kN = ...",)
            sheet.need(Missing("unread weight", message, "elements", lines, (body.guid,), summary))
        for note in context.building.notes:
            if note.is_loss:
                sheet.need(
                    Missing(
                        "file",
                        say(
                            "a sound export of {}, which loses an object: {}",
                            note.file,
                            note.message,
                        ),
                    )
                )
    if sheet.is_blocked:
        yield sheet.incomplete()


def _is_unweighed(body: Element, context: Context) -> bool:
    """The imposed load covers furniture, and doors and services weigh little."""
    is_built = body.trade is Trade.BUILDING and body.phase is Phase.FINAL
    is_given = context.roles.settings[body].weight_kN is not None
    return is_built and body.solid is None and bool(body.problems) and not is_given


def first_checked(context: Context) -> Element | None:
    """A lost object is in no list, so the first element that is checked reports it."""
    checked = (e for e in context.building.elements if e.listed and e not in context.roles.skipped)
    return context.once(first_checked, lambda: next(checked, None))
