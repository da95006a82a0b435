"""Bending of roof, raft and wall panels: the design load against the limit load."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from loadpath.checks.context import Context
from loadpath.checks.itc2017.limit_load import Analysis, Mechanism, analysed, named_fields
from loadpath.checks.itc2017.range import out_of_range
from loadpath.checks.sheet import Finding, Sheet, worst
from loadpath.report.results import Status
from loadpath.supports.members import Member
from loadpath.supports.shelter.fields import Part

Judge = Callable[[Analysis, Mechanism], Finding | None]
Check = Callable[[Member, Context, Sheet], Iterator[Finding]]


def judged(analysis: Analysis, judge: Judge) -> Finding | None:
    """The worst mechanism's finding. A safe estimate that fails proves nothing on its own."""
    findings = [f for mechanism in analysis.mechanisms if (f := judge(analysis, mechanism))]
    if not findings:
        return None
    finding = worst(findings)
    if finding.status is Status.FAIL and analysis.ceiling is not None:
        ceiling = judge(analysis, analysis.ceiling)
        if ceiling is None or ceiling.status is not Status.FAIL:
            return finding.inconclusive(
                out_of_range("vertical strips alone do not carry this wall")
            )
    return finding


def panel_check(
    part: Part, judge: Judge, if_blocked: Callable[[Analysis], Finding] | None
) -> Check:
    def check(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
        for name, field in named_fields(member, context, part):
            if field.is_loaded:
                analysis = analysed(field, context, sheet)
                blocked = analysis.sheet.is_blocked and if_blocked
                if finding := (blocked(analysis) if blocked else judged(analysis, judge)):
                    yield replace(finding, part=name)

    return check


def judge_bending(analysis: Analysis, mechanism: Mechanism) -> Finding:
    return mechanism.sheet.compare(analysis.loads.q_d, mechanism.q_rd, "kN/m2")


def bending(part: Part) -> Check:
    return panel_check(part, judge_bending, lambda a: a.sheet.incomplete(a.loads.q_d, "kN/m2"))
