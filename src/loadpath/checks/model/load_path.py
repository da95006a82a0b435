"""Every load-bearing member needs a path to the ground."""

from collections.abc import Iterator

from loadpath.checks.context import Context
from loadpath.checks.sheet import Finding, Missing, Sheet
from loadpath.supports.graph import Structure, gap_under
from loadpath.supports.members import Member


def load_path(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    structure = context.structure
    sheet.method = "support graph"
    root = structure.root_causes.get(member)
    if root is None:
        yield _reaches_the_ground(member, context, sheet)
    elif root is member or not root.element.listed:
        yield sheet.verdict(False, _cut_off(root, structure, sheet))
    else:
        message = f"a path to the ground for '{root.label}', which is under it"
        sheet.need(Missing(f"path of {root.guid}", message))
        yield sheet.incomplete()


def _reaches_the_ground(member: Member, context: Context, sheet: Sheet) -> Finding:
    structure = context.structure
    supports = structure.supports_of(member)
    for support in supports:
        contact = support.contact
        if support.is_attachment:
            sheet.assume(f"nothing is under it; it {support.how} '{contact.other.label}'")
        elif support.gap:
            if contact.through_finish:
                why = "a finish fills it"
            elif support.gap > structure.tolerance:
                why = "a stair is drawn from the finished floor"
            else:
                why = "it is within the tolerance"
            sheet.assume(
                f"a gap of {support.gap * 1000:.0f} mm to '{contact.other.label}' is bridged: {why}"
            )
    if member in context.roles.reserves:
        sheet.assume(f"it is taken to bear load: {member.reason}")
    if footing := structure.on_ground.get(member):
        if footing.is_assumed:
            sheet.assume(f"it is taken to stand on the ground: {footing.reason}")
        return sheet.verdict(True, f"it stands on the ground: {footing.reason}")
    names = [f"'{support.contact.other.label}'" for support in supports]
    more = f" and {len(names) - 3} more" if len(names) > 3 else ""
    return sheet.verdict(True, f"it reaches the ground through {', '.join(names[:3])}{more}")


def _cut_off(member: Member, structure: Structure, sheet: Sheet) -> str:
    cause = "nothing supports it"
    if gap := gap_under(structure.contacts[member]):
        width = sheet.record("gap", gap.clearance, "mm")
        cause = (
            f"there is a gap of {width * 1000:.0f} mm between it and '{gap.other.label}' under it"
        )
    above = sum(root is member for root in structure.root_causes.values()) - 1
    sheet.record("members_cut_off", above + 1)
    carried = (
        f"; {above} more member{'s' * (above > 1)} above it depend{'s' * (above == 1)} on it"
        if above
        else ""
    )
    return f"no path to the ground: {cause}{carried}"
