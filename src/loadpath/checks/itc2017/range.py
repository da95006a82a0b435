"""The range of the kinematic method. A panel outside it gets no verdict."""

from loadpath.checks.sheet import Missing, Sheet
from loadpath.geometry.plan import Interval, remainder
from loadpath.reinforcement.plates import PlateSteel
from loadpath.sentences import say
from loadpath.supports.shelter.fields import Field

_NARROWEST_PIER = 0.15


def out_of_range(reason: str) -> Missing:
    summary = "the static method, for parts outside the range of the kinematic method"
    return Missing("method", say("the static method, since {}", reason), summary=summary)


def piers(field: Field) -> list[Interval]:
    """The stretches of a wall that are solid from floor to roof."""
    openings = [(opening.start, opening.end) for opening in field.openings]
    return remainder((0.0, field.size[0]), openings, _NARROWEST_PIER if openings else 0.0)


def require_range(sheet: Sheet, field: Field, steel: PlateSteel) -> None:
    for reason in field.irregularities:
        sheet.need(out_of_range(reason))
    if field.edges and not steel.follows_the_bars():
        sheet.need(out_of_range("its bars run askew to its edges"))
    if not piers(field):
        sheet.need(out_of_range("its openings leave no wall that spans from floor to roof"))
    edges = field.panel.edges if field.panel else ()
    for support in {part.line.member: None for edge in edges for part in edge.parts if part.line}:
        if not support.may_be_concrete:
            kind = say("{} of {}", support.role, support.material.family)
            sheet.assume(say("the {} '{}' is taken to support it", kind, support.label))
    for member in field.members:
        for problem in member.element.problems:
            sheet.doubt(Missing("body", say("a sound body for '{}': {}", member.label, problem)))
    sheet.assume("bars are taken as anchored and lapped wherever they are counted")
