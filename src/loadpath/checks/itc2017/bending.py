"""Bending of roof, raft and wall panels: the design load against the limit load."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from loadpath.checks.context import Context
from loadpath.checks.itc2017.limit_load import Analysis, Mechanism, analysed, named_fields
from loadpath.checks.itc2017.range import out_of_range, takes_static_method
from loadpath.checks.itc2017.static import bending as static
from loadpath.checks.itc2017.static.panel import StaticPanel, static_panel
from loadpath.checks.itc2017.steel import direction_name
from loadpath.checks.sheet import Finding, Sheet, worst
from loadpath.codes.itc2017.kinematic import minimum_steel
from loadpath.codes.sia262.bending import required_steel
from loadpath.reinforcement.modelled import Face
from loadpath.report.results import Status
from loadpath.sentences import series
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
    part: Part,
    judge: Judge,
    if_blocked: Callable[[Analysis], Finding] | None,
    by_static_method: Callable[[StaticPanel], Finding | None] | None = None,
) -> Check:
    def check(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
        for name, field in named_fields(member, context, part):
            if takes_static_method(sheet, field):
                panel = static_panel(field, context, sheet)
                if by_static_method and (finding := by_static_method(panel)):
                    yield replace(finding, part=name)
            elif field.is_loaded:
                analysis = analysed(field, context, sheet)
                blocked = analysis.sheet.is_blocked and if_blocked
                if finding := (blocked(analysis) if blocked else judged(analysis, judge)):
                    yield replace(finding, part=name)

    return check


def judge_bending(analysis: Analysis, mechanism: Mechanism) -> Finding:
    sheet = mechanism.sheet.fork()
    if mechanism.q_rd > 0 and mechanism.has_shear:
        _compare_steel(sheet, analysis, mechanism)
    return sheet.compare(analysis.loads.q_d, mechanism.q_rd, "kN/m2")


def _compare_steel(sheet: Sheet, analysis: Analysis, mechanism: Mechanism) -> None:
    """What is required if all of the panel's moments are scaled alike to its design load."""
    share, material = analysis.loads.q_d / mechanism.q_rd, analysis.strengths
    rho_min = sheet.blank().parameter("min_steel_tension_pct")
    for direction in filter(None, (mechanism.short, mechanism.long)):
        edge = max(direction.ends, key=lambda end: end.resistance / max(end.own, 1e-9))
        for face, moment, layer in (
            (Face.INNER, direction.span, direction.span_layer),
            (Face.OUTER, edge.resistance, edge.layer),
        ):
            if moment > 0:
                area = required_steel(
                    m_d=share * moment, d=layer.depth, b=1.0, f_sd=material.f_sd, f_cd=material.f_cd
                )
                where = series(
                    [analysis.steel.key(face), direction_name(analysis.field, direction.axis)], " "
                )
                sheet.compare_steel(
                    where,
                    max(area, minimum_steel(rho_min=rho_min, d=layer.depth)),
                    layer.area,
                    "mm2/m",
                )


def bending(part: Part) -> Check:
    return panel_check(
        part,
        judge_bending,
        lambda a: a.sheet.incomplete(a.loads.q_d, "kN/m2"),
        static.judge_bending,
    )
