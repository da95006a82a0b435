"""Every load-bearing member needs a path to the ground."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely

from loadpath.checks.context import Context
from loadpath.checks.footholds import asked
from loadpath.checks.model.trades import one_trades_part, parts_of
from loadpath.checks.sheet import Finding, Missing, Sheet
from loadpath.sentences import say, series, some
from loadpath.supports.graph import gap_under
from loadpath.supports.members import Member


def load_path(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    structure = context.structure
    sheet.method = "support graph"
    root = structure.root_causes.get(member)
    part = parts_of(context).get(root.element.key[0]) if root else None
    if part:
        if member is next(each for each in [*part.loose, member] if each.element.listed):
            yield one_trades_part(part, context, sheet)
    elif member in structure.islands:
        yield _parts_cut_off(member, context, sheet)
    elif root is None:
        yield _reaches_the_ground(member, context, sheet)
    elif root is member or not root.element.listed:
        gap = gap_under(structure.contacts[root])
        excess = gap.clearance / structure.tolerance if gap else None
        yield sheet.verdict(False, _cut_off(root, context, sheet), excess)
    else:
        yield _depends_on(root, sheet)


def has_a_finding_on_its_path(member: Member, context: Context) -> bool:
    return member in context.structure.root_causes or member.element.key[0] in parts_of(context)


def _depends_on(root: Member, sheet: Sheet) -> Finding:
    message = say("a path to the ground for '{}', which is under it", root.label)
    sheet.need(Missing(f"path of {root.guid}", message))
    return sheet.incomplete()


def _parts_cut_off(member: Member, context: Context, sheet: Sheet) -> Finding:
    islands = context.structure.islands[member]
    own = [each.piece for each in islands if each.cause is member or not each.cause.element.listed]
    if not own:
        return _depends_on(islands[0].cause, sheet)
    volume = sum(piece.solid.volume for piece in own)
    unit_weight = context.intensities.unit_weights[member.material.family]
    weight = sheet.record("weight_cut_off", volume * unit_weight, "kN")
    body = own[0].solid
    corners = shapely.get_coordinates(body.footprint.convex_hull)
    sheet.mark(np.column_stack([corners, np.full(len(corners), body.bottom)]))
    message = say(
        "no path to the ground for {:.1f} kN of it: nothing supports its part at "
        "({:.2f}, {:.2f}, {:.2f})",
        weight,
        *body.centre,
    )
    return sheet.verdict(False, message)


def _reaches_the_ground(member: Member, context: Context, sheet: Sheet) -> Finding:
    structure = context.structure
    supports = structure.supports_of(member)
    for support in supports:
        contact = support.contact
        if support.is_attachment:
            sheet.assume(say("nothing is under it; it {} '{}'", support.how, contact.other.label))
        elif support.gap:
            if contact.through_finish:
                why = "a finish fills it"
            elif support.gap > structure.tolerance:
                why = "a stair is drawn from the finished floor"
            else:
                why = "it is within the tolerance"
            sheet.assume(
                say(
                    "a gap of {:.0f} mm to '{}' is bridged: {}",
                    support.gap * 1000,
                    contact.other.label,
                    why,
                )
            )
    if member in context.roles.reserves:
        sheet.assume(say("it is taken to bear load: {}", member.reason))
    for question in structure.questions.get(member, ()):
        if question.decides_the_path:
            sheet.doubt(asked(question))
    if member in structure.elsewhere:
        sheet.assume(say("it is taken to stand on something in other files: supports.partial"))
        if not supports:
            return sheet.verdict(True, say("it stands on something in other files"))
    if footing := structure.partly_on_ground.get(member):
        sheet.assume(say("part of it is taken to lie on soil: {}", footing.reason))
    if footing := structure.on_ground.get(member):
        if footing.is_assumed:
            sheet.assume(say("it is taken to stand on the ground: {}", footing.reason))
        return sheet.verdict(True, say("it stands on the ground: {}", footing.reason))
    names = some(say("'{}'", support.contact.other.label) for support in supports)
    return sheet.verdict(True, say("it reaches the ground through {}", names))


def _cut_off(member: Member, context: Context, sheet: Sheet) -> str:
    structure, cause = context.structure, "nothing supports it"
    if gap := gap_under(structure.contacts[member]):
        width = sheet.record("gap", gap.clearance, "mm")
        cause = say(
            "there is a gap of {:.0f} mm between it and '{}' under it",
            width * 1000,
            gap.other.label,
        )
    above = context.once(_cut_off, lambda: Counter(structure.root_causes.values()))[member] - 1
    sheet.record("members_cut_off", above + 1)
    return series(
        [
            say("no path to the ground: {}", cause),
            say("members above that depend on it: {}", above) if above else None,
        ],
        "; ",
    )
