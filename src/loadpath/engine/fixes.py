"""Finds the lightest change that cures each failure, by running the element's checks with it."""

import logging
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from weakref import WeakKeyDictionary

from loadpath.checks.context import Check, Context
from loadpath.checks.kinds import kind_of
from loadpath.checks.registry import REMEDIES
from loadpath.checks.remedy import Remedy
from loadpath.checks.sheet import Finding, Sheet
from loadpath.engine.implausible import with_probable_faults
from loadpath.engine.packs import Pack, Rule
from loadpath.engine.run import Outcome, parameters_of
from loadpath.memory import raise_if_out_of_memory
from loadpath.model.elements import Element
from loadpath.report.results import Fix, Status
from loadpath.sentences import say, series
from loadpath.supports.members import Member

log = logging.getLogger("loadpath")

_NO_REMEDY = "No standard bars or dimensions make it pass: shorten the span or reduce the load"
_MOST_REMEDIES = 3
_MOST_KEPT = 40
"""Trials of one element. That of a large floor takes megabytes."""

_Changes = Mapping[str, tuple[str, str | None]]
_Cure = tuple[list[Remedy], Context]
"""The remedies, and the building with all of them."""


def with_fixes(
    outcomes: Sequence[Outcome],
    packs: Sequence[Pack],
    checks: Mapping[str, Check],
    context: Context,
) -> list[Outcome]:
    pack_of = {rule.id: pack for pack in packs for rule in pack.rules}
    places: dict[Element, list[int]] = defaultdict(list)
    for place, outcome in enumerate(outcomes):
        places[outcome.element].append(place)

    def fix_for(outcome: Outcome, trials: dict[Path, _Trial]) -> Fix:
        rule, element, pack = outcome.rule, outcome.element, pack_of[outcome.rule.id]
        if rule.check not in REMEDIES:
            return Fix(
                rule.advice or "Change the element so that it meets the rule", verified=False
            )
        if pack.path not in trials:
            before = [outcomes[place] for place in places[element]]
            trials[pack.path] = _Trial(context.member_of[element], pack, checks, context, before)
        try:
            return trials[pack.path].fix(rule)
        except Exception as error:  # the verdict stands without its remedy
            raise_if_out_of_memory(error)
            log.debug("a remedy broke", exc_info=error)
            return Fix(say("No remedy could be worked out: {}", str(error)), verified=False)

    fixed = list(outcomes)
    for own in places.values():
        trials: dict[Path, _Trial] = {}  # let go after each element, with their calculations
        for place in own:
            outcome = outcomes[place]
            if outcome.finding.status is Status.FAIL and outcome.rule.severity == "error":
                fixed[place] = replace(outcome, fix=fix_for(outcome, trials))
        for place, outcome in zip(own, _weighed([fixed[p] for p in own], context), strict=True):
            fixed[place] = outcome
    return fixed


def _weighed(outcomes: list[Outcome], context: Context) -> list[Outcome]:
    try:
        return with_probable_faults(outcomes, context)
    except Exception as error:  # the verdicts stand without their likely cause
        raise_if_out_of_memory(error)
        log.debug("the search for a fault of the model broke", exc_info=error)
        return outcomes


class _Trial:
    """Project-file keys hold for a whole element, so its failures share one fix if they can."""

    def __init__(
        self,
        member: Member,
        pack: Pack,
        checks: Mapping[str, Check],
        context: Context,
        before: Sequence[Outcome],
    ) -> None:
        self._member, self._checks, self._context = member, checks, context
        self._parameters = parameters_of(pack, context)
        self._rules = [
            rule
            for rule in (each.for_kind(kind_of(member)) for each in pack.rules)
            if rule.check in REMEDIES
            and rule.severity == "error"
            and {"any", "shelter", member.role.value} & set(rule.members)
        ]
        self._failed = {
            (o.rule.id, o.finding.part) for o in before if o.finding.status is Status.FAIL
        }
        self._known_gaps = {missing.key for o in before for missing in o.finding.missing}
        self._fixes: dict[str, Fix] = {}
        self._findings: WeakKeyDictionary[Context, dict[str, list[Finding]]] = WeakKeyDictionary()
        self._changes: WeakKeyDictionary[Context, _Changes] = WeakKeyDictionary()
        self._recent: dict[object, Context] = {}

    def fix(self, rule: Rule) -> Fix:
        if rule.id not in self._fixes:
            failing = {id for id, _ in self._failed}
            cure = self._for_all_failures or self._cure(
                rule, self._context, _MOST_REMEDIES, failing
            )
            self._fixes[rule.id] = self._as_fix(rule, *cure) if cure else Fix(_NO_REMEDY, False)
        return self._fixes[rule.id]

    @cached_property
    def _for_all_failures(self) -> _Cure | None:
        first = next(rule for rule in self._rules if any(rule.id == id for id, _ in self._failed))
        return self._cure(first, self._context, _MOST_REMEDIES, set())

    def _as_fix(self, rule: Rule, remedies: Sequence[Remedy], cured: Context) -> Fix:
        changes = {key: change for remedy in remedies for key, change in remedy.changes.items()}
        words = series((words for words, _ in changes.values()), " and ")
        lines = [line for _, line in changes.values() if line]
        table = ("[[elements]]", f'select = "{self._member.guid}"', *lines) if lines else ()
        findings = (f for f in self._run(rule, cured) if (rule.id, f.part) in self._failed)
        if all(finding.status is Status.PASS for finding in findings):
            return Fix(say("It passes with {}", words), True, table)
        return Fix(say("It no longer fails with {}, but is still incomplete", words), True, table)

    def _cure(self, rule: Rule, context: Context, depth: int, let_be: set[str]) -> _Cure | None:
        """A remedy that leaves another rule failing, as more bars can in shear, gets a second."""
        for ladder in REMEDIES[rule.check](self._member, context):
            for remedy, trial in self._lightest(rule, ladder, context):
                others = (r for r in self._rules if r.id != rule.id and r.id not in let_be)
                broken = next((other for other in others if self._fails(other, trial)), None)
                if broken is None:
                    return [remedy], trial
                if depth > 1 and (more := self._cure(broken, trial, depth - 1, let_be - {rule.id})):
                    return [remedy, *more[0]], more[1]
        return None

    def _lightest(
        self, rule: Rule, ladder: Sequence[Remedy], context: Context
    ) -> Iterator[tuple[Remedy, Context]]:
        """The first one or two on the ladder that cure the rule, and the building with each."""
        tried = cache(lambda rung: self._with(ladder[rung], context))
        rungs = range(len(ladder))
        first = bisect_left(rungs, True, key=lambda rung: not self._fails(rule, tried(rung)))
        if first < len(ladder) and self._hides_the_failure(rule, tried(first)):
            first = bisect_left(
                rungs, True, first, key=lambda rung: not self._hides_the_failure(rule, tried(rung))
            )
        for rung in rungs[first : first + 2]:
            if not (self._fails(rule, tried(rung)) or self._hides_the_failure(rule, tried(rung))):
                yield ladder[rung], tried(rung)

    def _with(self, remedy: Remedy, context: Context) -> Context:
        """Rules try the same changes, in any order, and share what is worked out for them."""
        changes = {**self._changes.get(context, {}), **remedy.changes}
        key = frozenset(changes.items())
        trial = self._recent.pop(key, None) or remedy.apply(context)
        self._recent[key], self._changes[trial] = trial, changes
        if len(self._recent) > _MOST_KEPT:
            del self._recent[next(iter(self._recent))]
        return trial

    def _run(self, rule: Rule, context: Context) -> list[Finding]:
        known = self._findings.setdefault(context, {})
        if rule.id not in known:
            findings = self._checks[rule.check](self._member, context, Sheet(self._parameters))
            # A drawing may hold on to its context, which would then never be let go.
            known[rule.id] = [replace(finding, drawings=(), sizing=None) for finding in findings]
        return known[rule.id]

    def _fails(self, rule: Rule, context: Context) -> bool:
        return any(finding.status is Status.FAIL for finding in self._run(rule, context))

    def _hides_the_failure(self, rule: Rule, context: Context) -> bool:
        """Steel beyond the ductility limit, or links too far apart, only lose the verdict."""
        keys = {missing.key for finding in self._run(rule, context) for missing in finding.missing}
        return bool(keys - self._known_gaps)
