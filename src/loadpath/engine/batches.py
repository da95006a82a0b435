"""Checks a building in batches of elements, which workers can share.

The batches depend on the building alone, and each starts from the same state. That is why the
number of jobs cannot change a result.
"""

import gc
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from loadpath.checks.context import Context
from loadpath.checks.registry import family_of
from loadpath.checks.reservations import reservations
from loadpath.checks.sheet import Finding
from loadpath.engine.run import Outcome, Task, broken
from loadpath.model.elements import Element, Role
from loadpath.model.materials import Family
from loadpath.report.figures import Drawn
from loadpath.report.results import Fix
from loadpath.workers import Workers

Judge = Callable[[Sequence[Task]], list[Outcome]]
Batch = list[int]
"""Places among the tasks, in ascending order."""

_USING_THE_FLOW = {"concrete", "steel", "composite"}

# Rough costs in seconds. They only decide where a batch ends.
_BATCH = 1.5
_SOUNDNESS, _TRIANGLE, _BAR = 0.004, 0.00002, 0.0002
_DESIGN = {Role.COLUMN: 0.025, Role.FOOTING: 0.05}
_OTHER_DESIGN, _SQUARE_METRE = 0.08, 0.003


class _Answer(NamedTuple):
    """An outcome without its rule and element, which every process has."""

    task: int
    finding: Finding
    fix: Fix | None = None


def in_batches(
    tasks: Sequence[Task], judge: Judge, context: Context, workers: Workers, with_figures: bool
) -> list[Outcome]:
    """The outcomes in the order of the tasks."""
    workers.begin("Placing the bars")
    _ = context.detailing  # here and not in each worker, like all that the batches share
    workers = workers.begin("Following the loads down")
    _ = context.ledger, reservations(context)
    batches = _batches(tasks, _companies(tasks, context, workers), context)
    workers = workers.begin("Checking")
    if len(batches) < 2:
        return judge(tasks)

    def answer(batch: Batch) -> list[_Answer]:
        places = {(tasks[place].rule.id, tasks[place].element): place for place in batch}
        answers = [
            _Answer(places[o.rule.id, o.element], _detached(o.finding, with_figures), o.fix)
            for o in judge([tasks[place] for place in batch])
        ]
        context.end_batch()
        if any(each.fix for each in answers):
            gc.collect(1)  # the trials of fixes hold their arrays in cycles
        return answers

    def lost(batch: Batch) -> list[_Answer]:
        finding = broken(ChildProcessError("its process died twice"))
        return [_Answer(place, finding) for place in batch]

    context.end_batch()
    answers = [each for batch in workers.map(answer, batches, lost) for each in batch]
    return [
        Outcome(tasks[place].rule, tasks[place].element, finding, fix)
        for place, finding, fix in sorted(answers, key=lambda answer: answer.task)
    ]


def _detached(finding: Finding, with_figures: bool) -> Finding:
    """A drawing holds on to its whole analysis until it is drawn."""
    if not finding.drawings:
        return finding
    return replace(finding, drawings=tuple(map(Drawn.of, finding.drawings)) if with_figures else ())


def _companies(tasks: Sequence[Task], context: Context, workers: Workers) -> dict[Element, object]:
    """The same for elements that share their calculations: a floor's slabs, or a shelter."""
    companies: dict[Element, object] = {}
    with suppress(Exception):  # each check that needs the flow reports the error
        if any(family_of(task.rule.check) in _USING_THE_FLOW for task in tasks):
            context.share_flow(workers)
            for member in context.structure.members:
                if carrier := context.flow.carrier_of(member):
                    companies[member.element] = id(carrier)
    return companies | {task.element: "shelter" for task in tasks if "shelter" in task.rule.members}


def _batches(
    tasks: Sequence[Task], companies: dict[Element, object], context: Context
) -> list[Batch]:
    """The dearest come first, so that the workers finish together."""
    designed = {task.element for task in tasks if family_of(task.rule.check) != "model"}
    places: dict[object, Batch] = defaultdict(list)
    for place, task in enumerate(tasks):
        places[companies.get(task.element, task.element)].append(place)
    costs: dict[object, float] = defaultdict(float)
    for element in dict.fromkeys(task.element for task in tasks):
        costs[companies.get(element, element)] += _cost(element, element in designed, context)
    if sum(costs.values()) < 2 * _BATCH:
        return [list(range(len(tasks)))]
    batches: list[Batch] = []
    filled = _BATCH
    for company in sorted(places, key=lambda company: -costs[company]):
        if filled >= _BATCH:
            batches.append([])
            filled = 0.0
        batches[-1] += places[company]
        filled += costs[company]
    return [sorted(batch) for batch in batches]


def _cost(element: Element, is_designed: bool, context: Context) -> float:
    member = context.member_of.get(element)
    if member is None:
        return 0.0
    cost = _SOUNDNESS + _TRIANGLE * len(member.solid.triangles)
    cost += _BAR * len(context.detailing.hosted[member])
    if is_designed and (member.may_be_concrete or member.material.family is Family.STEEL):
        cost += _DESIGN.get(member.role, _OTHER_DESIGN)
        cost += _SQUARE_METRE * member.footprint.area * (member.role is Role.SLAB)
    return cost
