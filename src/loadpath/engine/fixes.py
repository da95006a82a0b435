"""Finds for each element one change that cures its failures, by running its checks with it."""

import logging
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from weakref import WeakKeyDictionary

from loadpath.checks.context import Check, Context
from loadpath.checks.registry import REMEDIES, family_of
from loadpath.checks.remedy import Remedy
from loadpath.checks.sheet import Finding, Sheet
from loadpath.engine.implausible import with_probable_faults
from loadpath.engine.packs import Rule
from loadpath.engine.run import INTERNAL_ERROR, Outcome, Task
from loadpath.memory import raise_if_out_of_memory
from loadpath.model.elements import Element
from loadpath.report.results import Fix, Status
from loadpath.sentences import say, series
from loadpath.supports.members import Member

log = logging.getLogger("loadpath")

_NO_REMEDY = "No standard bars or dimensions make it pass: shorten the span or reduce the load"
_MOST_REMEDIES = 3
"""For one failure, and for what its remedy breaks."""
_MOST_KEPT = 40
"""Trials of one element. That of a large floor takes megabytes."""

_Changes = Mapping[str, tuple[str, str | None]]


def with_fixes(
    outcomes: Sequence[Outcome],
    tasks: Sequence[Task],
    checks: Mapping[str, Check],
    context: Context,
) -> list[Outcome]:
    """`tasks` gave the outcomes, and are all that their elements have."""
    places: dict[Element, list[int]] = defaultdict(list)
    for place, outcome in enumerate(outcomes):
        places[outcome.element].append(place)
    tasks_of: dict[Element, list[Task]] = defaultdict(list)
    for task in tasks:
        tasks_of[task.element].append(task)
    fixed = list(outcomes)
    for element, own in places.items():
        before = [outcomes[place] for place in own]
        fixes = _fixes(before, tasks_of[element], checks, context)
        after = [replace(o, fix=fixes[o.rule.id]) if _is_failure(o) else o for o in before]
        for place, outcome in zip(own, _weighed(after, context), strict=True):
            fixed[place] = outcome
    return fixed


def _is_failure(outcome: Outcome) -> bool:
    return outcome.finding.status is Status.FAIL and outcome.rule.severity == "error"


def _fixes(
    before: Sequence[Outcome], tasks: Sequence[Task], checks: Mapping[str, Check], context: Context
) -> dict[str, Fix]:
    """Of one element, by the rule that fails."""
    rules = {each.rule.id: each.rule for each in before if _is_failure(each)}
    advice = {id: _advice(rule) for id, rule in rules.items()}
    curable = [id for id, rule in rules.items() if rule.check in REMEDIES]
    if not curable:
        return advice
    try:
        member = context.member_of[before[0].element]
        return advice | _Trial(member, tasks, checks, context, before).fixes()
    except Exception as error:  # the verdict stands without its remedy
        raise_if_out_of_memory(error)
        log.debug("a remedy broke", exc_info=error)
        fix = Fix(say("No remedy could be worked out: {}", str(error)), verified=False)
        return advice | dict.fromkeys(curable, fix)


def _advice(rule: Rule) -> Fix:
    words = _NO_REMEDY if rule.check in REMEDIES else "Change the element so that it meets the rule"
    return Fix(rule.advice or words, verified=False)


def _weighed(outcomes: list[Outcome], context: Context) -> list[Outcome]:
    try:
        return with_probable_faults(outcomes, context)
    except Exception as error:  # the verdicts stand without their likely cause
        raise_if_out_of_memory(error)
        log.debug("the search for a fault of the model broke", exc_info=error)
        return outcomes


class _Trial:
    """Project-file keys hold for a whole element, so all its failures share one fix."""

    def __init__(
        self,
        member: Member,
        tasks: Sequence[Task],
        checks: Mapping[str, Check],
        context: Context,
        before: Sequence[Outcome],
    ) -> None:
        self._member, self._checks, self._context = member, checks, context
        gaps = {(o.rule.id, missing.key) for o in before for missing in o.finding.missing}
        # The rules of the model judge what is drawn, which no remedy changes.
        self._tasks = {
            task.rule.id: task
            for task in sorted(tasks, key=lambda task: task.rule.check not in REMEDIES)
            if task.rule.severity == "error"
            and family_of(task.rule.check) != "model"
            and (task.rule.id, INTERNAL_ERROR) not in gaps
        }
        self._failed = [(o.rule.id, o.finding.part) for o in before if _is_failure(o)]
        self._known_gaps = {key for _, key in gaps}
        self._findings: WeakKeyDictionary[Context, dict[str, list[Finding]]] = WeakKeyDictionary()
        self._changes: WeakKeyDictionary[Context, _Changes] = WeakKeyDictionary()
        self._recent: dict[object, Context] = {}

    def fixes(self) -> dict[str, Fix]:
        """For the rules that the one change cures."""
        cured = self._as_far_as_possible()
        if cured is self._context:
            return {}
        changes = self._changes[cured].values()
        words = series((words for words, _ in changes), " and ")
        lines = [line for _, line in changes if line]
        table = ("[[elements]]", f'select = "{self._member.guid}"', *lines) if lines else ()
        failed = dict.fromkeys(id for id, _ in self._failed)
        left = [id for id in failed if id not in self._tasks or self._fails(id, cured)]
        return {
            id: Fix(self._message(id, words, left, cured), True, table)
            for id in failed
            if id not in left
        }

    def _message(self, rule: str, words: str, left: Sequence[str], cured: Context) -> str:
        if left:
            return say("It still fails {} with {}, which cures {}", series(left), words, rule)
        own = (f for f in self._run(rule, cured) if (rule, f.part) in self._failed)
        is_open = any(finding.status is not Status.PASS for finding in own)
        if is_open or any(self._hides_the_failure(each, cured) for each in self._tasks):
            return say("It no longer fails with {}, but is still incomplete", words)
        return say("It passes with {}", words)

    def _as_far_as_possible(self) -> Context:
        """Cures one failure after another. One that resists is tried again after other changes."""
        failed, context = {id for id, _ in self._failed}, self._context
        rules = [id for id in self._tasks if id in failed]
        resisted: dict[str, Context] = {}
        for rule in (*rules, *rules):
            if resisted.get(rule) is not context and self._fails(rule, context):
                context = self._cure(rule, context, _MOST_REMEDIES, context) or context
                resisted[rule] = context
        return context

    def _cure(self, rule: str, context: Context, depth: int, start: Context) -> Context | None:
        """A remedy that breaks another rule, as more bars can in shear, gets a second.

        In the end nothing fails that held at the `start`.
        """
        check = self._tasks[rule].rule.check
        for ladder in REMEDIES[check](self._member, context) if check in REMEDIES else ():
            for trial in self._lightest(rule, ladder, context):
                broken = next((id for id in self._tasks if self._breaks(id, start, trial)), None)
                if broken is None:
                    return trial
                more = self._cure(broken, trial, depth - 1, start) if depth > 1 else None
                if more and not self._fails(rule, more):
                    return more
        return None

    def _breaks(self, rule: str, start: Context, trial: Context) -> bool:
        if start is self._context and any(rule == id for id, _ in self._failed):
            return False
        return self._fails(rule, trial) and not self._fails(rule, start)

    def _lightest(self, rule: str, ladder: Sequence[Remedy], context: Context) -> Iterator[Context]:
        """The building with each of the first one or two on the ladder that cure the rule."""
        tried = cache(lambda rung: self._with(ladder[rung], context))
        rungs = range(len(ladder))
        first = bisect_left(rungs, True, key=lambda rung: not self._fails(rule, tried(rung)))
        if first < len(ladder) and self._hides_the_failure(rule, tried(first)):
            first = bisect_left(
                rungs, True, first, key=lambda rung: not self._hides_the_failure(rule, tried(rung))
            )
        for rung in rungs[first : first + 2]:
            if not (self._fails(rule, tried(rung)) or self._hides_the_failure(rule, tried(rung))):
                yield tried(rung)

    def _with(self, remedy: Remedy, context: Context) -> Context:
        """Rules try the same changes, in any order, and share what is worked out for them."""
        changes = {**self._changes.get(context, {}), **remedy.changes}
        key = frozenset(changes.items())
        trial = self._recent.pop(key, None) or remedy.apply(context)
        self._recent[key], self._changes[trial] = trial, changes
        if len(self._recent) > _MOST_KEPT:
            del self._recent[next(iter(self._recent))]
        return trial

    def _run(self, rule: str, context: Context) -> list[Finding]:
        known = self._findings.setdefault(context, {})
        if rule not in known:
            task = self._tasks[rule]
            findings = self._checks[task.rule.check](task.subject, context, Sheet(task.parameters))
            # A drawing may hold on to its context, which would then never be let go.
            known[rule] = [replace(finding, drawings=(), sizing=None) for finding in findings]
        return known[rule]

    def _fails(self, rule: str, context: Context) -> bool:
        return any(finding.status is Status.FAIL for finding in self._run(rule, context))

    def _hides_the_failure(self, rule: str, context: Context) -> bool:
        """Steel beyond the ductility limit, or links too far apart, only lose the verdict."""
        keys = {missing.key for finding in self._run(rule, context) for missing in finding.missing}
        return bool(keys - self._known_gaps)
