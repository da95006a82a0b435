"""A design check is no surer than the supports that it counts on."""

import networkx as nx

from loadpath.checks.context import Context
from loadpath.checks.sheet import Missing, Sheet
from loadpath.sentences import say
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member
from loadpath.supports.questions import Question

_SUMMARIES = {
    "props": say("whether walls that stop short of a slab or beam carry it"),
    "on_ground": say("whether slabs lie on soil or span"),
    "solids": say("an element for each separate solid of some members"),
}


def state_supports(member: Member, context: Context, sheet: Sheet) -> None:
    structure = context.structure
    if context.project.supports.partial:
        sheet.assume(say("the model is one trade's part, and brings no loads of other trades"))
    if member in structure.elsewhere:
        words = say("the file with what it stands on: give all the building's files together")
        sheet.need(Missing("other files", words))
    if member in structure.islands:
        sheet.doubt(Missing("islands", say("a path to the ground for each of its parts")))
    questions = context.for_any_bars(_bearing_on, lambda: _bearing_on(structure))
    for question in questions.get(member, ()):
        sheet.doubt(asked(question))


def asked(question: Question) -> Missing:
    elements, summary = (question.about.guid,), _SUMMARIES[question.key]
    return Missing(question.key, question.message, "elements", question.lines, elements, summary)


def _bearing_on(structure: Structure) -> dict[Member | str, list[Question]]:
    """An answer moves load among all that lies below. There the lowest member's are asked."""
    found: dict[Member | str, list[Question]] = {}
    for member in sorted(structure.questions, key=lambda each: -each.solid.bottom):
        found |= dict.fromkeys(nx.descendants(structure.graph, member), structure.questions[member])
    found.update(structure.questions.items())
    return found
