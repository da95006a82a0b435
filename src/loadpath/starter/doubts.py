"""What a first project file asks about the reading: what bears, what it is, and what it weighs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from loadpath.checks.context import Context
from loadpath.checks.model.trades import parts_of
from loadpath.model.elements import Element, Role
from loadpath.project.writing import switched_off, toml_string
from loadpath.starter.tables import Tables, heading
from loadpath.units import MM

_PLATES = (Role.SLAB, Role.WALL)
_SMALLEST_FACE = 1.0
"""In m2."""
_NOTABLE_WEIGHT, _NOTABLE_SHARE = 10.0, 0.01
"""In kN for one body, and of the building for all of a type. Doors and beds get no question."""


def trades(context: Context) -> Iterator[str]:
    parts = {context.building.files[index]: part for index, part in parts_of(context).items()}
    if alone := [f"'{name}'" for name, part in parts.items() if part.shift is None]:
        yield from heading(
            "One trade's part",
            f"Many members of {', '.join(alone)} stand on nothing. It is best to give the rest of "
            "the building too, as more models. Otherwise, have them taken to stand on it.",
        )
        yield from ("[supports]", switched_off("partial = true"))
    if shifts := {name: part.shift for name, part in parts.items() if part.shift is not None}:
        yield from heading("Files with another origin", "Each fits the building if it is moved so.")
        yield "[files]"
        for name, (dx, dy) in shifts.items():
            yield switched_off(f"{toml_string(name)}.shift_m = [{dx:.3f}, {dy:.3f}, 0]")


def doubts(context: Context, tables: Tables) -> Iterator[str]:
    for section in (_skipped, _decking, _supports, _layers, _weights):
        yield from section(context, tables)


def _skipped(context: Context, tables: Tables) -> Iterator[str]:
    roles = context.roles
    stout = [each.element for each in roles.reserves if each.role in _PLATES]
    floors = [
        each
        for each in context.actions.others.floors
        if each.declared_role is Role.SLAB and each.listed and not each.material.family.is_covering
    ]
    large = (e for e in (*stout, *floors) if e.solid and e.solid.areas.sum() / 2 > _SMALLEST_FACE)
    return tables.section(
        "Skipped floors and walls that look structural",
        "They are only weight on the members under them, and are not checked.",
        {each: roles.skipped[each] for each in large if each in roles.skipped},
        lambda _: [switched_off("load_bearing = true")],
    )


def _decking(context: Context, tables: Tables) -> Iterator[str]:
    return tables.section(
        "Floors and roofs that span, and do not look like structure",
        "They stay incomplete until this is answered.",
        {each.element: each.reason for each in context.structure.members if each.is_decking},
        lambda _: [switched_off("load_bearing = true", "or false, if other members carry it")],
    )


def _supports(context: Context, tables: Tables) -> Iterator[str]:
    questions = (each for own in context.structure.questions.values() for each in own)
    asked = {each.about.element: each for each in questions if each.lines}
    return tables.section(
        "Supports that the model leaves open",
        "Nothing that depends on the answer passes without it.",
        {e: q.message.replace(f"'{e.label}'", "it") for e, q in asked.items()},
        lambda group: map(switched_off, asked[group[0]].lines),
    )


def _layers(context: Context, tables: Tables) -> Iterator[str]:
    def keys(group: Sequence[Element]) -> list[str]:
        member = context.member_of[group[0]]
        line = f"structural_thickness_mm = {max(1, round(member.thickness / MM))}"
        return [switched_off(line, "without finishes, insulation and cladding")]

    members = (each for each in context.structure.members if each.element.declared_role in _PLATES)
    return tables.section(
        "Members whose structural layer is unclear",
        "They get no verdict until its thickness is given, or their materials are explained.",
        {each.element: each.layers_doubt for each in members if each.layers_doubt},
        keys,
    )


def _weights(context: Context, tables: Tables) -> Iterator[str]:
    scales = context.actions.scales

    def keys(group: Sequence[Element]) -> list[str]:
        volume = sum(each.solid.volume for each in group if each.solid)
        if not volume:
            return [switched_off("weight_kN = 10.0", "of each")]
        force = sum(scales.whole(each).force for each in group)
        line = f"unit_weight_kN_m3 = {min(round(force / volume, 1), 250.0)}"
        return [switched_off(line, f"the stand-in, which makes {force:.0f} kN in all")]

    guessed = {each: scales.whole(each).guessed for each in context.actions.others.ends}
    by_type: dict[tuple[str, str], float] = defaultdict(float)
    for each, force in guessed.items():
        by_type[each.ifc_class, each.type_name] += force
    much = _NOTABLE_SHARE * sum(scales.whole(each).force for each in context.roles.elements)
    remarks = {
        each: ""
        for each, force in guessed.items()
        if force >= _NOTABLE_WEIGHT or (force and by_type[each.ifc_class, each.type_name] >= much)
    }
    for each in context.roles.skipped:
        if each.solid is None and each.problems:
            remarks[each] = each.problems[0]
    return tables.section(
        "Bodies of unknown weight",
        "They bear no load, but bring it. The light ones are not listed.",
        remarks,
        keys,
    )
