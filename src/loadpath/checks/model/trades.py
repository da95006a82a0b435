"""A file that is one trade's part gets one finding, and not one for each loose member."""

import json

from loadpath.checks.context import Context
from loadpath.checks.sheet import Finding, Missing, Sheet
from loadpath.sentences import say
from loadpath.supports.contacts import Contact
from loadpath.supports.members import Member
from loadpath.supports.partial import Part, parts_of_trades


def parts_of(context: Context) -> dict[int, Part]:
    return context.once(parts_of_trades, lambda: parts_of_trades(context.structure))


def stands_on_other_trades(member: Member, context: Context) -> bool:
    return member in context.structure.elsewhere or member.element.key[0] in parts_of(context)


def meet_by_chance(contact: Contact, context: Context) -> bool:
    """They are in two files, of which one is drawn from another origin."""
    files = {contact.member.element.key[0], contact.other.element.key[0]}
    parts = parts_of(context)
    return len(files) > 1 and any(parts[file].shift is not None for file in files & parts.keys())


def one_trades_part(part: Part, context: Context, sheet: Sheet) -> Finding:
    sheet.record("members_cut_off", len(part.loose))
    root = context.structure.root_causes[part.loose[0]]
    index = root.element.key[0]
    name = context.building.files[index]
    if part.shift is None:
        message = say(
            "the rest of the building: '{}' is one trade's part, in which {} members have no path "
            "to the ground. Give the other files too, or set supports.partial",
            name,
            len(part.loose),
        )
        sheet.need(Missing("supports.partial", message, "supports", ("partial = true",)))
        return sheet.incomplete()
    given = context.project.files.get(name)
    dx, dy, dz = given.shift_m if given else (0.0, 0.0, 0.0)
    message = say(
        "one origin for all files: '{}' is one trade's part, and fits the building if it is "
        "moved by {:.3f} m in x and {:.3f} m in y",
        name,
        *part.shift,
    )
    line = f"shift_m = [{dx + part.shift[0]:.3f}, {dy + part.shift[1]:.3f}, {dz:g}]"
    table = f"files.{json.dumps(name, ensure_ascii=False)}"
    sheet.need(Missing(f"origin of file {index + 1}", message, table, (line,)))
    return sheet.incomplete()
