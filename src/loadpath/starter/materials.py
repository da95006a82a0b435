"""What a first project file asks about materials: grades, names, and members that have none."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from loadpath.checks.context import Context
from loadpath.ifc.materials import MaterialReader
from loadpath.ifc.source import Source
from loadpath.model.elements import Element, Role
from loadpath.model.materials import KINDS, Family, Glossary
from loadpath.project.writing import prose, switched_off, toml_string
from loadpath.report.text import counted
from loadpath.starter.tables import Tables, heading, in_numbers
from loadpath.supports.members import Member

Names = dict[str, list[Element]]


def unknown_names(context: Context, sources: Sequence[Source]) -> Names:
    """From the files: an element forgets such a name if its own name hints at a material."""
    reader, found = MaterialReader(Glossary(), 1.0), defaultdict(list)
    for element in (each for each in context.building.elements if each.solid):
        entity = sources[element.key[0]].file.by_id(element.key[1])
        parts = [e.material for e in element.layers] + [e.material for e in element.pieces]
        materials = [*reader.named(entity), element.material, *element.mixed_with, *parts]
        known = {each.name for each in materials if each.family is not Family.UNKNOWN}
        for name in dict.fromkeys(each.name for each in materials):
            if name.strip() and name not in known:
                found[name].append(element)
    return dict(found)


def grades(context: Context, is_shelter: bool, rebar: str) -> Iterator[str]:
    members = context.structure.members
    concrete = [each for each in members if each.may_be_concrete]
    steel = [each for each in members if each.material.family is Family.STEEL]
    lines = []
    for line, those in (('concrete = "C25/30"', concrete), ('steel = "S235"', steel)):
        if bare := [each.element for each in those if not each.material.grade]:
            lines.append(switched_off(line, f"needed by {in_numbers(bare, context)}"))
    bars = context.building.bars
    hosts = context.detailing.hosted if bars else {}
    ungraded = sum(not bar.grade for bar in bars)
    if ungraded or any(not len(hosts.get(each, ())) for each in concrete):
        words = f"needed by {counted(ungraded, 'bar')}" if ungraded else "of bars not modelled"
        lines.append(switched_off(f'rebar = "{rebar}"', words))
    if concrete and not is_shelter:
        lines.append(switched_off('exposure_class = "XC3"', "default: XC1, and XC2 against soil"))
    if lines:
        yield from heading("Grades", "Each is used only where the model names none.")
        yield from ("[materials]", *lines)


def names(unknown: Names, context: Context) -> Iterator[str]:
    def rank(name: str) -> tuple[int, int, str]:
        return -sum(each in context.member_of for each in unknown[name]), -len(unknown[name]), name

    if unknown:
        yield from heading(
            "Material names that were not recognised",
            "Until it is explained, a member of one is taken as concrete if its shape allows. Give "
            f"a grade, such as C30/37, S355 or GL24h, or one of: {', '.join(KINDS)}.",
        )
        yield "[materials.names]"
    for name in sorted(unknown, key=rank):
        line = f'{toml_string(name)} = "{_example(name, unknown[name], context)}"'
        count = in_numbers(unknown[name], context)
        yield from [switched_off(line, count)] if len(line) < 80 else [*prose(count), f"# {line}"]


def nameless(context: Context, tables: Tables) -> Iterator[str]:
    def keys(group: Sequence[Element]) -> list[str]:
        family = _likeliest(context.member_of[group[0]])
        return [switched_off(f'material = "{family}"', "concrete, masonry, steel or timber")]

    remarks = {
        each.element: "taken as concrete" if each.may_be_concrete else "not checked without it"
        for each in context.structure.members
        if each.material.family is Family.UNKNOWN and not each.material.name.strip()
    }
    return tables.section("Members with no material", "", remarks, keys)


def _example(name: str, elements: Sequence[Element], context: Context) -> Family:
    members = (context.member_of[each] for each in elements if each in context.member_of)
    for member in members:
        if member.material.family is Family.UNKNOWN and member.material.name == name:
            return _likeliest(member)
        if not member.skins:
            return member.material.family if member.material.family.is_structural else Family.FINISH
    return Family.FINISH


def _likeliest(member: Member) -> Family:
    if member.may_be_concrete:
        return Family.CONCRETE
    return Family.MASONRY if member.role is Role.WALL else Family.TIMBER
