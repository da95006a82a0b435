"""Waivers: failures that the project accepts, each with a reason and a limit."""

from collections.abc import Sequence
from dataclasses import replace

from loadpath.checks.sheet import Finding
from loadpath.engine.packs import Pack, built_in_names
from loadpath.engine.run import Outcome
from loadpath.errors import InputError, suggestion
from loadpath.model.elements import Building, Element
from loadpath.project.schema import Waiver
from loadpath.project.settings import Select, selected
from loadpath.report.results import Note, Status, Waived
from loadpath.sentences import say

Bound = tuple[Waiver, set[Element]]


def bind_waivers(
    waivers: Sequence[Waiver], packs: Sequence[Pack], building: Building, select: Select, file: str
) -> list[Bound]:
    rules = {rule.id for pack in packs for rule in pack.rules}
    not_run = set(built_in_names()) - {name for pack in packs for name in pack.names}
    bound = []
    for number, waiver in enumerate(waivers, start=1):
        try:
            if waiver.rule not in rules and waiver.rule.split(".")[0] not in not_run:
                raise ValueError(
                    f"there is no rule '{waiver.rule}'. {suggestion(waiver.rule, rules)}"
                )
            bound.append((waiver, set(selected(waiver.select, building.elements, select))))
        except ValueError as error:
            raise InputError(f"{file}: waivers no. {number}: {error}") from error
    return bound


def apply_waivers(
    outcomes: Sequence[Outcome], waivers: Sequence[Bound]
) -> tuple[list[Outcome], list[Note]]:
    """A waived check still fails; it only stops counting toward the exit code."""
    result, notes = list(outcomes), []
    for number, (waiver, elements) in enumerate(waivers, start=1):
        failures = [
            (index, outcome)
            for index, outcome in enumerate(outcomes)
            if outcome.rule.id == waiver.rule
            and outcome.element in elements
            and outcome.finding.status is Status.FAIL
        ]
        if not failures:
            notes.append(
                Note(
                    waiver.rule,
                    None,
                    say("waiver {} is not needed: nothing that it names fails", number),
                )
            )
        for index, outcome in failures:
            if refusal := _refusal(waiver, outcome.finding):
                notes.append(
                    Note(
                        waiver.rule,
                        outcome.element.guid,
                        say("waiver {} does not apply: {}", number, refusal),
                    )
                )
            else:
                result[index] = replace(
                    outcome, waiver=Waived(waiver.reason, waiver.max_utilisation)
                )
    return result, notes


def _refusal(waiver: Waiver, finding: Finding) -> str | None:
    if finding.capacity == 0:
        return "the capacity is zero"
    measure, limit = finding.utilisation or finding.excess, waiver.max_utilisation
    if limit is None:
        return "it gives no max_utilisation" if finding.utilisation is not None else None
    if not measure or measure <= limit:
        return None
    return say("{:g} is over its limit of {:g}", measure, limit)
