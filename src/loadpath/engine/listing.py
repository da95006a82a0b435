"""Prints a pack for `loadpath rules`."""

from loadpath.engine.packs import Pack
from loadpath.report.text import printable


def print_pack(pack: Pack) -> None:
    lines = [f"{pack.name} {pack.version}: {pack.title}", "", "Rules"]
    for rule in pack.rules:
        note = " (a note, never a failure)" if rule.severity == "note" else ""
        lines.append(f"  {rule.id}  [{rule.clause}]{note}")
        lines += [f"      {rule.description}"] if rule.description else []
    lines += ["", "Parameters"] if pack.parameters else []
    for key, parameter in pack.parameters.items():
        value = f"{parameter.value:g}" if type(parameter.value) is float else parameter.value
        lines.append(f"  {key} = {'not set' if value is None else value}  ({parameter.status})")
        lines.append(f"      {parameter.description}. Source: {parameter.source}")
    lines += ["", "Not checked", *(f"  {line}" for line in pack.scope)] if pack.scope else []
    print("\n".join(map(printable, lines)), end="\n\n")
