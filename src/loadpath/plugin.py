"""The types that a plug-in check is written against. docs/packs.md lists their public parts."""

from loadpath.checks.context import Context
from loadpath.checks.sheet import Finding, Missing, Sheet
from loadpath.supports.members import Member

__all__ = ["Context", "Finding", "Member", "Missing", "Sheet"]
