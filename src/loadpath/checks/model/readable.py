"""What could not be read has no verdict, and must not pass in silence."""

from collections.abc import Iterator

from loadpath.checks.context import Context
from loadpath.checks.sheet import Finding, Missing, Sheet
from loadpath.model.elements import Element
from loadpath.sentences import say


def readable(element: Element, context: Context, sheet: Sheet) -> Iterator[Finding]:
    if element not in context.roles.skipped:
        unreadable = context.roles.unreadable.get(element)
        for cause in [unreadable] if unreadable else element.problems:
            message = say(
                "a sound body for '{}': {}. Repair it in the authoring tool", element.label, cause
            )
            sheet.need(Missing("body", message))
    if element is context.once(readable, lambda: _holder_of_losses(context)):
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


def _holder_of_losses(context: Context) -> Element | None:
    """A lost object is in no list, so the first element that is checked reports it."""
    checked = (e for e in context.building.elements if e.listed and e not in context.roles.skipped)
    return next(checked, None)
