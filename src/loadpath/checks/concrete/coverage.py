"""The members that the concrete packs should cover, and cannot."""

from collections.abc import Iterator

from loadpath.checks.context import Context
from loadpath.checks.kinds import kind_of
from loadpath.checks.reservations import ask_if_structure
from loadpath.checks.sheet import Finding, Missing, Sheet
from loadpath.checks.steel.basis import identified
from loadpath.model.elements import Role
from loadpath.sentences import say
from loadpath.supports.members import Member

_STEEL_PACK = "ntc2018"


def coverage(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
    kind = kind_of(member)
    is_framing = kind == "steel" and member.role in (Role.BEAM, Role.COLUMN)
    if member.is_decking:
        message = say("a word on whether '{}' is structure: {}", member.label, member.reason)
        sheet.need(ask_if_structure(message))
        yield sheet.incomplete()
    elif is_framing or kind == "composite":
        if _STEEL_PACK not in context.packs:
            message = say("the pack {}, which covers steel and composite members", _STEEL_PACK)
            sheet.need(Missing("steel pack", say("{}: add it to 'rules'", message)))
            if is_framing:
                identified(member, sheet)
            yield sheet.incomplete()
    elif member.unlike_concrete:
        summary = say("the material of members that do not look like concrete")
        message = say("the material of '{}': {}", member.label, member.unlike_concrete)
        sheet.need(
            Missing("unknown material", message, "elements", ("material = ...",), (), summary)
        )
        yield sheet.incomplete()
    elif not member.may_be_concrete:
        material = member.material.substance or member.material.family
        message = say("a check for a {} of {}: no pack has one", member.role, material)
        sheet.need(Missing(f"{member.material.family} members", message))
        yield sheet.incomplete()
    elif member.role is Role.BRACE:
        words = say("a check for a brace. A concrete one that acts as a beam needs its 'role' set")
        sheet.need(Missing("brace", words))
        yield sheet.incomplete()
