"""Gathers the findings of a run into its report."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from loadpath.checks.context import Context
from loadpath.checks.grades import lacking_grades
from loadpath.checks.sheet import Missing
from loadpath.engine.describe import Describer
from loadpath.engine.packs import Pack
from loadpath.engine.run import Outcome
from loadpath.loads.parcels import CASES
from loadpath.model.elements import Element
from loadpath.project.writing import select_by_id
from loadpath.reinforcement.detailing import NO_HOST
from loadpath.report.causes import BARS_LINE
from loadpath.report.results import (
    FORMAT,
    BarCount,
    CheckResult,
    InputFile,
    Ledger,
    LeftOut,
    LoadBalance,
    MissingInput,
    Note,
    PackUsed,
    Report,
    Status,
)
from loadpath.report.topics import stable_guid
from loadpath.sentences import say, some
from loadpath.supports.graph import GROUND
from loadpath.workers import Workers

_USUAL_REBAR = "B500B"


def assemble(
    outcomes: Sequence[Outcome],
    context: Context,
    packs: Sequence[Pack],
    inputs: Sequence[InputFile],
    version: str,
    workers: Workers,
) -> Report:
    verdicts = [outcome for outcome in outcomes if outcome.rule.severity == "error"]
    verdicts = list(_with_grades(verdicts, packs, context))
    checks = list(_checks(verdicts))
    by_element: dict[Element, list[CheckResult]] = defaultdict(list)
    for outcome, check in zip(verdicts, checks, strict=True):
        by_element[outcome.element].append(check)
    with_shelter = any("shelter" in rule.members for pack in packs for rule in pack.rules)
    describer = Describer(context, [each.name for each in inputs], with_shelter, workers)
    listed = [element for element in context.building.elements if element.listed]
    elements = tuple(describer.describe(element, by_element[element]) for element in listed)
    status = min(
        (element.status for element in elements), key=lambda s: s.rank, default=Status.SKIPPED
    )
    detailing = context.detailing
    return Report(
        format=FORMAT,
        status=Status.INCOMPLETE if status is Status.SKIPPED else status,
        version=version,
        inputs=tuple(inputs),
        packs=tuple(
            PackUsed(pack.name, pack.version, pack.title, tuple(rule.id for rule in pack.rules))
            for pack in packs
        ),
        scope=tuple(dict.fromkeys(line for pack in packs for line in pack.scope)),
        elements=elements,
        checks=tuple(checks),
        missing_inputs=tuple(_missing_inputs(verdicts, checks)),
        notes=tuple(dict.fromkeys([*_notes(outcomes, context), *describer.notes])),
        takedown=tuple(_balance(context)),
        ledger=_ledger(context),
        bars=BarCount(
            len(detailing.bars), int((detailing.hosts != NO_HOST).sum()), len(detailing.unread)
        ),
    )


def _with_grades(
    outcomes: Sequence[Outcome], packs: Sequence[Pack], context: Context
) -> Iterator[Outcome]:
    """A design assumes the grades that bars will need, so a check that asks for bars adds them."""
    members = {member.guid: member for member in context.structure.members}
    examples = (pack.parameters.get("default_rebar") for pack in packs)
    rebar = next((str(each.value) for each in examples if each), _USUAL_REBAR)
    for outcome in outcomes:
        missing = outcome.finding.missing
        bare = (
            members[guid]
            for each in missing
            if any(map(BARS_LINE.match, each.lines))
            for guid in each.elements or [outcome.element.guid]
            if guid in members
        )
        grades = {m.key: m for member in bare for m in lacking_grades(member, context, rebar)}
        more = [each for key, each in grades.items() if all(key != m.key for m in missing)]
        finding = replace(outcome.finding, missing=(*missing, *more)) if more else None
        yield replace(outcome, finding=finding) if finding else outcome


def _checks(outcomes: Sequence[Outcome]) -> Iterator[CheckResult]:
    uses: Counter[str] = Counter()
    for outcome in outcomes:
        rule, finding = outcome.rule, outcome.finding
        id = ":".join(filter(None, (rule.id, outcome.element.guid, finding.part)))
        uses[id] += 1
        id = id if uses[id] == 1 else f"{id}#{uses[id]}"
        yield CheckResult(
            id=id,
            rule=rule.id,
            element=outcome.element.guid,
            part=finding.part,
            clause=rule.clause,
            status=finding.status,
            message=finding.message,
            method=finding.method,
            demand=finding.demand,
            capacity=finding.capacity,
            unit=finding.unit,
            utilisation=finding.utilisation,
            values=dict(finding.values),
            missing=tuple(missing.instruction for missing in finding.missing),
            assumptions=finding.assumptions,
            steps=finding.steps,
            outline=finding.outline,
            inputs=finding.inputs,
            steel=finding.steel,
            excess=finding.excess,
            topic=stable_guid(id),
            fix=outcome.fix,
            waiver=outcome.waiver,
            drawings=finding.drawings,
        )


def _missing_inputs(
    outcomes: Sequence[Outcome], checks: Sequence[CheckResult]
) -> Iterator[MissingInput]:
    groups: dict[str, list[tuple[Missing, CheckResult]]] = defaultdict(list)
    for outcome, check in zip(outcomes, checks, strict=True):
        for missing in outcome.finding.missing:
            groups[missing.key].append((missing, check))
    for key, group in groups.items():
        messages = list(dict.fromkeys(missing.message for missing, _ in group))

        yield MissingInput(
            key=key,
            message=(len(messages) > 1 and group[0][0].summary) or some(messages, 2, "; "),
            project_lines=_project_lines(group),
            elements=tuple(dict.fromkeys(check.element for _, check in group)),
            checks=tuple(dict.fromkeys(check.id for _, check in group)),
        )


def _project_lines(group: Sequence[tuple[Missing, CheckResult]]) -> tuple[str, ...]:
    """Each key once in a table, and a table for each set of elements that lack the same keys."""
    table = next((missing.table for missing, _ in group if missing.lines), None)
    asked: dict[str, dict[str, str]] = defaultdict(dict)
    for missing, check in (each for each in group if each[0].table == table):
        for guid in (missing.elements or [check.element]) if table == "elements" else [""]:
            for line in missing.lines:
                asked[guid].setdefault(line.partition(" = ")[0], line)
    if table != "elements":
        return (f"[{table}]", *asked[""].values()) if table else ()
    alike: dict[frozenset[str], list[str]] = defaultdict(list)
    for guid, lines in asked.items():
        alike[frozenset(lines.values())].append(guid)
    tables = (("[[elements]]", *select_by_id(g), *asked[g[0]].values()) for g in alike.values())
    return tuple(line for lines in tables for line in lines)


def _notes(outcomes: Sequence[Outcome], context: Context) -> Iterator[Note]:
    for note in context.building.notes:
        yield Note(None, note.guid, say("{}: {}", note.file, note.message))
    for outcome in outcomes:
        if outcome.rule.severity == "note" and outcome.finding.status is not Status.PASS:
            yield Note(outcome.rule.id, outcome.element.guid, outcome.finding.message)
    yield from _outweighed_finishes(context)


def _outweighed_finishes(context: Context) -> Iterator[Note]:
    heavier = dict(context.actions.others.outweighing)
    for member, weight in context.actions.weights.items():
        given = member.settings.finishes_kN_m2
        if given is not None and weight.finishes > given + 1e-6:
            heavier[member.element] = weight.finishes, given
    for element, (modelled, given) in heavier.items():
        words = (
            "the finishes modelled with '{}' weigh {:.2f} kN/m2, and count in place of the {:.2f} "
            "of finishes_kN_m2"
        )
        yield Note(None, element.guid, say(words, element.label, modelled, given))


def _ledger(context: Context) -> Ledger:
    ledger = context.ledger
    left_out = (
        LeftOut(e.element.guid, e.element.name, e.element.ifc_class, round(e.weight, 3), e.reason)
        for e in ledger.left_out
    )
    return Ledger(round(ledger.modelled, 3), round(ledger.carried, 3), tuple(left_out))


def _balance(context: Context) -> Iterator[LoadBalance]:
    takedown, nothing = context.takedown, np.zeros(len(CASES))
    applied = sum((parcels.total for parcels in takedown.applied.values()), nothing)
    on_ground = sum((each.get(GROUND, nothing) for each in takedown.reactions.values()), nothing)
    cut_off = sum(
        (takedown.applied[member].total for member in context.structure.root_causes), nothing
    )
    for case, *forces in zip(CASES, applied, on_ground, cut_off, strict=True):
        if forces[0]:
            yield LoadBalance(case, *(round(float(force), 3) for force in forces))
