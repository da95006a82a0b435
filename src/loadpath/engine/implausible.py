"""A result that no designed building has is put down to the model, and stays a failure."""

from collections.abc import Sequence
from dataclasses import replace

from loadpath.checks.context import Context
from loadpath.checks.kinds import kind_of
from loadpath.checks.registry import family_of
from loadpath.engine.near_misses import NearMiss, near_miss
from loadpath.engine.run import Outcome
from loadpath.loads.parcels import CASES, SELF_WEIGHT
from loadpath.model.elements import Role
from loadpath.report.causes import PROBABLE_FAULT
from loadpath.report.results import Fix, Status, Value
from loadpath.sentences import say, series, some
from loadpath.supports.members import Member
from loadpath.units import MM

_OVERLOADED = 2.5
"""Past what all the partial factors leave: it would fall before anyone stood on it."""
_SAGGING = 5.0
"""Times the limit, so about a 50th of the span."""
_SUSPECT = 1.5
"""Enough, in strength or in sag, where a support is nearly there."""
_UNDER_GRAVITY = {"concrete", "steel", "composite"}
"""A shelter's loads are the blast's, and not in the takedown."""
_OF_THE_SOIL = (".soil-pressure", ".settlement", ".sliding")
"""These fail by what was typed about the soil."""


def with_probable_faults(outcomes: Sequence[Outcome], context: Context) -> list[Outcome]:
    """Of one element. A stronger section would only hide the fault, so none is proposed."""
    member = context.member_of.get(outcomes[0].element)
    failures = [each for each in outcomes if _is_a_design_failure(each)]
    if member is None or not failures or _holds_earth(member, context):
        return list(outcomes)
    share = _own_share(member, context)
    wild = [each for each in failures if (each.finding.utilisation or 0.0) * share >= _SUSPECT]
    miss = near_miss(member, context) if wild else None
    if miss is None or miss.member is not member:
        wild = [each for each in wild if _is_wild(each, share, member)]
    if not wild:
        return list(outcomes)
    fix, values = Fix(_advice(member, miss, context), verified=False), _figures(miss)
    doubt = say("probably a fault of the model, since self weight alone makes it fail")

    def marked(outcome: Outcome) -> Outcome:
        finding = outcome.finding
        message = series([finding.message, doubt], "; ") if outcome in wild else finding.message
        finding = replace(finding, message=message, values={**finding.values, **values})
        return replace(outcome, finding=finding, fix=fix)

    return [marked(each) if each in failures else each for each in outcomes]


def _is_a_design_failure(outcome: Outcome) -> bool:
    """In strength or service: a cover that is too small stays so."""
    check, finding = outcome.rule.check, outcome.finding
    is_rated = finding.utilisation is not None or check.endswith(".feasible")
    is_failure = finding.status is Status.FAIL and outcome.fix is not None and is_rated
    return is_failure and family_of(check) in _UNDER_GRAVITY and not check.endswith(_OF_THE_SOIL)


def _own_share(member: Member, context: Context) -> float:
    """Of its load, what the structure itself weighs."""
    total = context.takedown.carried_by(member).total
    return float(total[CASES.index(SELF_WEIGHT)] / total.sum()) if total.sum() > 0 else 0.0


def _is_wild(outcome: Outcome, share: float, member: Member) -> bool:
    """Concrete that passes with other bars is only short of bars."""
    finding = outcome.finding
    if kind_of(member) is None and outcome.fix and outcome.fix.verified:
        return False
    limit = _SAGGING if finding.unit == "mm" else _OVERLOADED
    return (finding.utilisation or 0.0) * share >= limit


def _holds_earth(member: Member, context: Context) -> bool:
    """Earth, water and traffic are not in the takedown either."""
    from loadpath.checks.concrete.uprights import uprights  # slow to import, so only if needed
    from loadpath.forces.boxes.box import Box

    ground, water = context.project.site.ground_level_m, context.project.site.groundwater_level_m
    if water is not None and water > member.solid.bottom:
        return True
    if member.role is Role.WALL and uprights(context).is_in_soil(member, ground):
        return True
    return isinstance(context.flow.carrier_of(member), Box)


def _figures(miss: NearMiss | None) -> dict[str, Value]:
    figures: dict[str, Value] = {PROBABLE_FAULT: True}
    if miss:
        figures |= {"near_support": miss.support.guid, "near_support_gap_mm": round(miss.gap / MM)}
    return figures


def _advice(member: Member, miss: NearMiss | None, context: Context) -> str:
    if miss is None:
        others = (each.contact.other for each in context.structure.supports_of(member))
        return say(
            "Look in the model for a missing support, or a wrong section, material or role. "
            "It rests only on {}",
            some((say("'{}'", each.label) for each in others), 2) or say("the ground"),
        )
    who = "It" if miss.member is member else say("'{}', which it carries,", miss.member.label)
    label, gap = miss.support.label, miss.gap / MM
    if miss.is_skipped:
        words = "{} is {:.0f} mm from '{}', which is skipped. If it bears, set load_bearing = true"
        return say(words, who, gap, label)
    if round(gap) == 0:
        return say("{} touches '{}' without resting on it. Model the joint", who, label)
    return say("{} misses '{}' by {:.0f} mm. Make them meet in the model", who, label, gap)
