"""Runs each rule on its members. A check that breaks costs that member its verdict, no more."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from loadpath.checks.context import Check, Context
from loadpath.checks.kinds import Kind, kind_of
from loadpath.checks.registry import family_of
from loadpath.checks.reservations import with_reservations
from loadpath.checks.sheet import Finding, Missing, Parameter, Sheet
from loadpath.engine.packs import Pack, Rule
from loadpath.memory import raise_if_out_of_memory
from loadpath.model.elements import Element
from loadpath.report.results import Fix, Waived
from loadpath.sentences import say
from loadpath.supports.members import Member

log = logging.getLogger("loadpath")

INTERNAL_ERROR = "internal error"


@dataclass(frozen=True)
class Outcome:
    rule: Rule
    element: Element
    finding: Finding
    fix: Fix | None = None
    waiver: Waived | None = None


class Task(NamedTuple):
    """One rule on one member."""

    rule: Rule
    subject: Member | Element
    parameters: Mapping[str, Parameter]
    error: Exception | None = None
    """Why the rule's members could not be found."""

    @property
    def element(self) -> Element:
        return self.subject.element if isinstance(self.subject, Member) else self.subject


def tasks_of(packs: Sequence[Pack], context: Context) -> list[Task]:
    """In the report's order."""
    return [
        task
        for pack in packs
        for rule in pack.rules
        for task in _tasks(rule, context, parameters_of(pack, context))
    ]


def run_task(task: Task, checks: Mapping[str, Check], context: Context) -> Iterator[Outcome]:
    rule, element = task.rule, task.element
    try:
        if task.error:
            raise task.error
        for finding in checks[rule.check](task.subject, context, Sheet(task.parameters)):
            if not isinstance(finding, Finding):
                raise TypeError(f"it gave a {type(finding).__name__} in place of a Finding")
            if isinstance(task.subject, Member) and family_of(rule.check) != "model":
                finding = with_reservations(finding, task.subject, context)
            yield Outcome(rule, element, finding.sized())
    except Exception as error:
        yield Outcome(rule, element, broken(error))


def parameters_of(pack: Pack, context: Context) -> Mapping[str, Parameter]:
    """A pack also sees the model pack's parameters."""
    known: dict[Path, Mapping[str, Parameter]] = context.for_any_bars(parameters_of, dict)
    if pack.path not in known:
        known[pack.path] = {
            **context.model_parameters,
            **pack.parameters,
            **_default_loads(context),
        }
    return known[pack.path]


def _default_loads(context: Context) -> dict[str, Parameter]:
    return {k: each for k, each in context.model_parameters.items() if k.startswith("imposed_")}


def _tasks(rule: Rule, context: Context, parameters: Mapping[str, Parameter]) -> list[Task]:
    if "element" in rule.members:
        return [Task(rule, each, parameters) for each in context.building.elements if each.listed]
    listed = [member for member in context.structure.members if member.element.listed]
    try:
        sheltered = set(context.shelter.members) if "shelter" in rule.members else set()
        variants: dict[Kind | None, Rule] = {kind: rule.for_kind(kind) for kind in rule.variants}
        return [
            Task(variants.get(kind_of(member), rule) if variants else rule, member, parameters)
            for member in listed
            if "any" in rule.members or member.role in rule.members or member in sheltered
        ]
    except Exception as error:  # nobody knows which members were meant, so none has a verdict
        return [Task(rule, member, parameters, error) for member in listed]


def broken(error: Exception) -> Finding:
    raise_if_out_of_memory(error)
    log.debug("a check broke", exc_info=error)
    sheet = Sheet({})
    message = say("a check that runs: this one stopped with {}: {}", type(error).__name__, error)
    sheet.need(Missing(INTERNAL_ERROR, message))
    return sheet.incomplete()
