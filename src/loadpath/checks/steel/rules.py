"""The checks of steel beams and columns, by the names that packs call them."""

from collections.abc import Callable, Iterable, Iterator

from loadpath.checks.composite import beams as composite
from loadpath.checks.context import Check, Context
from loadpath.checks.remedy import Ladder, Remedies, Remedy
from loadpath.checks.sheet import Finding, Sheet
from loadpath.checks.steel import bearing, columns, deflection, holding, lateral, strength
from loadpath.checks.steel.subject import Subject, is_lintel, is_steel, subject_of
from loadpath.model.steel_names import larger_than
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.supports.steel_sections import identify

BeamCheck = Callable[[Subject, Sheet], Iterable[Finding]]


def _of_the_beam(check: BeamCheck, if_composite: Check) -> Check:
    def run(member: Member, context: Context, sheet: Sheet) -> Iterable[Finding]:
        if composite.is_composite_beam(member, context):
            return if_composite(member, context, sheet)
        subject, own = subject_of(member, context, sheet)
        if subject is not None:
            return holding.unless_backed(check(subject, own), subject)
        is_first = check is strength.bending
        return (
            [own.verdict(True, say("it is held all along"))] if is_first or own.is_blocked else ()
        )

    return run


def _bearing(member: Member, context: Context, sheet: Sheet) -> Iterable[Finding]:
    subject, own = subject_of(member, context, sheet)
    return bearing.on_its_seats(subject, context, own) if subject else ()


def _web(member: Member, context: Context, sheet: Sheet) -> Iterable[Finding]:
    subject, own = subject_of(member, context, sheet)
    if subject is None:
        return () if own.is_blocked else bearing.web_on_a_bed(member, context, own)
    return bearing.web(subject, context, own)


def _anchorage(member: Member, context: Context, sheet: Sheet) -> Iterable[Finding]:
    subject, own = subject_of(member, context, sheet)
    return holding.anchorage(subject, own) if subject else ()


def _held_by_its_slab(member: Member, context: Context, sheet: Sheet) -> Iterable[Finding]:
    subject, own = subject_of(member, context, sheet)
    return lateral.lateral_torsional(subject, own, is_held=True) if subject else ()


def _larger_sections(member: Member, context: Context) -> Iterator[Ladder]:
    found = identify(member, context.detailing.settings_of(member).section)
    for names in larger_than(found.section):
        yield [_with_section(member, name) for name in names]


def _with_section(member: Member, name: str) -> Remedy:
    def apply(context: Context) -> Context:
        settings = context.detailing.settings_of(member).model_copy(update={"section": name})
        return context.trying(context.detailing.trying({member: settings}))

    return Remedy({"section": (say("section '{}'", name), f'section = "{name}"')}, apply)


def _for_beams_and_lintels(checks: dict[str, Check]) -> dict[str, Check]:
    def kept_to(check: Check, lintels: bool) -> Check:
        def run(member: Member, context: Context, sheet: Sheet) -> Iterable[Finding]:
            applies = is_steel(member) and is_lintel(member, context) is lintels
            return check(member, context, sheet) if applies else ()

        return run

    return {
        f"steel.{subject}.{name}": kept_to(check, subject == "substitute")
        for subject in ("beam", "substitute")
        for name, check in checks.items()
    }


_SIZED = {"steel.column.axial": columns.axial} | _for_beams_and_lintels(
    {
        "bending": _of_the_beam(strength.bending, composite.bending),
        "shear": _of_the_beam(strength.shear, composite.shear),
        "deflection": _of_the_beam(deflection.deflection, composite.deflection),
        "lateral-torsional": _of_the_beam(lateral.unless_it_may_be_held, _held_by_its_slab),
        "web-bearing": _web,
    }
)
CHECKS: dict[str, Check] = _SIZED | _for_beams_and_lintels(
    {"bearing": _bearing, "anchorage": _anchorage}
)
REMEDIES: dict[str, Remedies] = dict.fromkeys(_SIZED, _larger_sections)
