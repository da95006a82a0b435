"""Finds the function behind a rule: built in, or from the `loadpath.checks` entry point."""

from collections.abc import Sequence

from loadpath.checks.context import Check
from loadpath.checks.registry import BUILT_IN
from loadpath.engine.packs import Pack, Rule
from loadpath.errors import InputError, suggestion
from loadpath.memory import raise_if_out_of_memory

ENTRY_POINT = "loadpath.checks"


def find_checks(packs: Sequence[Pack]) -> dict[str, Check]:
    return {
        each.check: _find(each, pack)
        for pack in packs
        for rule in pack.rules
        for each in (rule, *map(rule.for_kind, rule.variants))
    }


def _find(rule: Rule, pack: Pack) -> Check:
    if rule.check in BUILT_IN:
        return BUILT_IN[rule.check]
    from importlib.metadata import entry_points

    plugins = entry_points(group=ENTRY_POINT)
    where = f"{pack.path}: rule {rule.id}"
    if rule.check not in plugins.names:
        hint = suggestion(rule.check, [*BUILT_IN, *plugins.names])
        raise InputError(f"{where}: no installed package offers the check '{rule.check}'. {hint}")
    try:
        check: Check = plugins[rule.check].load()
    except Exception as error:  # another package's import can fail in any way
        raise_if_out_of_memory(error)
        raise InputError(
            f"{where}: the plug-in '{rule.check}' cannot be loaded: {error}"
        ) from error
    return check
