"""The checks of beams and joists, by the names that packs call them."""

from collections.abc import Iterator

from loadpath.checks.concrete.beams import detailing, notes, remedies
from loadpath.checks.concrete.beams.bending import bending
from loadpath.checks.concrete.beams.deflection import deflection
from loadpath.checks.concrete.beams.doubts import anchorage
from loadpath.checks.concrete.beams.end_steel import end_steel
from loadpath.checks.concrete.beams.feasible import feasible
from loadpath.checks.concrete.beams.flanges import flange_shear
from loadpath.checks.concrete.beams.flush import unless_shared
from loadpath.checks.concrete.beams.hangers import hangers
from loadpath.checks.concrete.beams.lines import (
    Line,
    Shape,
    line_of,
    shapes_of,
    subject_of,
    under_load,
)
from loadpath.checks.concrete.beams.ring import ring
from loadpath.checks.concrete.beams.service import crack_width, stress
from loadpath.checks.concrete.beams.shear import shear
from loadpath.checks.concrete.beams.subject import BeamCheck, Subject, by_part, no_bars
from loadpath.checks.concrete.beams.torsion import torsion
from loadpath.checks.context import Check, Context
from loadpath.checks.remedy import Remedies, for_cover
from loadpath.checks.sheet import Finding, Sheet
from loadpath.reinforcement.cages import rows_of
from loadpath.supports.members import Member

UNDER_LOAD: dict[str, BeamCheck] = {
    "bending": bending,
    "shear": shear,
    "hangers": hangers,
    "flange-shear": flange_shear,
    "torsion": torsion,
    "anchorage": anchorage,
    "end-steel": end_steel,
    "min-reinforcement": detailing.min_reinforcement,
    "stress": stress,
    "crack-width": crack_width,
    "deflection": deflection,
}
DETAILING: dict[str, BeamCheck] = {
    "max-reinforcement": detailing.max_reinforcement,
    "link-spacing": detailing.link_spacing,
    "bar-spacing": detailing.bar_spacing,
    "cover": detailing.cover,
}
_STRENGTH = (bending, shear)
"""They say what is lacking. The other checks then keep quiet."""


def _is_bare(member: Member, context: Context, line: Line) -> bool:
    settings = context.detailing.settings_of(member)
    number = line.line.members.index(member)
    is_modelled = any(shape.modelled.has_bars[number] for shape in shapes_of(line))
    return not is_modelled and all(rows_of(settings, face) is None for face in (0, 1))


def _prepared(
    member: Member, context: Context, sheet: Sheet, line: Line, shape: Shape
) -> tuple[Subject | None, Sheet]:
    """The subject, and a sheet with its materials and bars. All its checks share the work."""

    def prepare() -> tuple[Subject | None, Sheet]:
        own = sheet.blank()
        subject = subject_of(member, context, own, line, shape)
        if subject is not None and subject.own.any():
            notes.state_concrete(subject, own)
            notes.state_bars(subject, own)
            notes.state_unread_bars(subject, own)
        return subject, own

    subject, prepared = context.once((_prepared, member, shape, sheet.pack_key), prepare)
    return subject, prepared.fork()


def _loaded(check: BeamCheck) -> Check:
    def run(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
        line = line_of(member, context)
        if line is None or line.outcome is None:
            return
        subject, is_bare = None, _is_bare(member, context, line)
        if line.spanning and not is_bare:
            subject, sheet = _prepared(member, context, sheet, line, line.spanning)
        if subject is None and check not in _STRENGTH:
            return
        under_load(member, context, sheet, line)
        if subject is not None:
            yield from check(subject, sheet)
        elif line.spanning is None or line.spans_with(member):
            if is_bare:
                sheet.need(no_bars())
            yield sheet.incomplete()

    return run


def _detailed(check: BeamCheck) -> Check:
    def run(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
        line = line_of(member, context)
        if line is None or _is_bare(member, context, line):
            return
        shapes = list(shapes_of(line))
        if check is detailing.link_spacing and line.is_ring:
            shapes = [line.spanning] if line.spanning else []
        pairs = (_prepared(member, context, sheet, line, shape) for shape in shapes)
        yield from by_part(
            finding
            for subject, own in pairs
            if subject and subject.own.any()
            for finding in check(subject, own)
        )

    return run


def _ring(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    line = line_of(member, context)
    if line is None or (not line.is_ring and (line.spanning is None or line.spans_with(member))):
        return
    if _is_bare(member, context, line):
        sheet.need(no_bars())
        yield sheet.incomplete()
        return
    found: list[Finding] = []
    for shape in line.whole:
        subject, own = _prepared(member, context, sheet, line, shape)
        notes.state_ring(member, context, own, line.is_on_masonry)
        is_there = subject is not None and subject.own.any()
        found += ring(subject, own, line.is_on_masonry) if subject and is_there else []
        found += [own.incomplete()] if subject is None else []
    yield from by_part(found)


def _feasible(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    line = line_of(member, context)
    if line is None or not _is_bare(member, context, line):
        return
    if line.outcome is not None:
        under_load(member, context, sheet, line)
    if line.is_ring:
        notes.state_ring(member, context, sheet, line.is_on_masonry)
    shapes = [line.spanning] if line.spanning and line.spans_with(member) else line.whole[:1]
    if sheet.is_blocked:
        yield sheet.incomplete()
    else:
        found = (feasible(member, context, sheet, line, shape) for shape in shapes)
        yield from (unless_shared(each, [member], context) for each in found)


CHECKS: dict[str, Check] = {
    **{f"concrete.beam.{name}": _loaded(check) for name, check in UNDER_LOAD.items()},
    **{f"concrete.beam.{name}": _detailed(check) for name, check in DETAILING.items()},
    "concrete.beam.ring": _ring,
    "concrete.beam.feasible": _feasible,
}
_FOR_BARS = ("bending", "end-steel", "min-reinforcement", "stress", "crack-width", "deflection")
REMEDIES: dict[str, Remedies] = {
    **{f"concrete.beam.{name}": remedies.for_bars for name in (*_FOR_BARS, "bar-spacing")},
    **{
        f"concrete.beam.{name}": remedies.for_links for name in ("shear", "hangers", "link-spacing")
    },
    **{f"concrete.beam.{name}": remedies.for_either for name in ("torsion", "ring")},
    "concrete.beam.cover": for_cover,
}
