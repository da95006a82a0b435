"""The issues that a report raises: one for each failed check and each distinct missing input."""

import uuid
from collections.abc import Iterator
from dataclasses import dataclass

from loadpath.report.results import CheckResult, MissingInput, Point, Report, Status
from loadpath.report.text import counted, shortened

_NAMESPACE = uuid.UUID("0f8e2b1c-7a54-4d2e-8c39-51b6a0d4e9f7")
_MOST_LISTED = 30


@dataclass(frozen=True)
class Topic:
    guid: str
    status: Status
    title: str
    lines: tuple[str, ...]
    labels: tuple[str, ...]
    elements: tuple[str, ...]
    outline: tuple[Point, ...] = ()


def stable_guid(key: str) -> str:
    return str(uuid.uuid5(_NAMESPACE, key))


def topics_of(report: Report) -> Iterator[Topic]:
    names = {element.guid: element.name or element.ifc_class for element in report.elements}
    for check in sorted(report.checks, key=lambda check: check.severity):
        if check.status is Status.FAIL:
            yield _failure(check, names[check.element])
    checks = {check.id: check for check in report.checks}
    for missing in report.missing_inputs:
        yield _gap(missing, [checks[id] for id in missing.checks], names)


def _place(check: CheckResult, name: str) -> str:
    return ", ".join(filter(None, (shortened(name, 60), check.part)))


def _failure(check: CheckResult, name: str) -> Topic:
    ratio = "" if check.utilisation is None else f" at {check.utilisation:.2f}"
    lines = [check.message, "", f"Rule: {check.rule} ({check.clause})", f"Check: {check.id}"]
    if check.assumptions:
        lines += ["", "Assumptions:", *(f"- {text}" for text in check.assumptions)]
    title = f"{_place(check, name)}: {check.rule} fails{ratio}"
    return Topic(
        stable_guid(check.id),
        Status.FAIL,
        title,
        tuple(lines),
        (check.rule,),
        (check.element,),
        check.outline,
    )


def _gap(missing: MissingInput, checks: list[CheckResult], names: dict[str, str]) -> Topic:
    lines = [f"Missing: {missing.message}."]
    if missing.project_lines:
        lines += ["", "Supply it in the project file:", *missing.project_lines]
    lines += ["", f"It holds up {counted(len(checks), 'check')}:"]
    lines += [
        f"- {_place(check, names[check.element])}: {check.rule}" for check in checks[:_MOST_LISTED]
    ]
    lines += [f"- and {len(checks) - _MOST_LISTED} more"] if len(checks) > _MOST_LISTED else []
    title = (
        f"Missing: {shortened(missing.message, 90)} ({counted(len(missing.elements), 'element')})"
    )
    guid = stable_guid(f"missing:{missing.key}")
    return Topic(guid, Status.INCOMPLETE, title, tuple(lines), ("missing input",), missing.elements)
