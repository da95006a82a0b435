"""The loads that a first project file asks for: floors, terraces, stairs and roofs apart."""

from collections.abc import Collection, Iterator, Sequence

from loadpath.checks.context import Context
from loadpath.model.elements import Element
from loadpath.project.writing import remarked, switched_off
from loadpath.starter.tables import Tables
from loadpath.starter.uses import Use

_CATEGORIES = "A dwellings, B offices, C assembly, D shops, E storage, F cars, G lorries"
_SECTIONS = {
    Use.ON_GROUND: ("Slabs on the ground", ""),
    Use.FLOOR: ("Floors", ""),
    Use.TERRACE: (
        "Terraces, balconies and slabs that are partly open to the sky",
        "They are loaded as floors. One that is only a roof takes category H.",
    ),
    Use.STAIR: ("Stairs and landings", "They take the category of the floors that they serve."),
    Use.ROOF: (
        "Roofs",
        "Nothing is over them and nothing leads to them, so they are in category H. Change it for "
        "one that is walked on, planted or built on. They carry NO SNOW until it is given, here "
        "or under [site].",
    ),
}


def loads(uses: dict[Element, Use], context: Context, tables: Tables) -> Iterator[str]:
    default = context.intensities.imposed["A"]
    general = (
        f"Until it is given, the category is A, with {default:g} kN/m2, and the finishes are only "
        f"those that are modelled. The categories: {_CATEGORIES}. For another load than the "
        "category's, add imposed_kN_m2."
    )
    for use, (title, words) in _SECTIONS.items():
        elements = [each for each in uses if uses[each] is use]
        if elements and use is not Use.ROOF:
            words, general = f"{words} {general}".strip(), ""
        keys = _on_a_roof if use is Use.ROOF else _on_a_floor
        remarks = {each: _role(each, context) for each in elements}
        yield from tables.section(title, words, remarks, keys)


def off_the_shelter(uses: dict[Element, Use], shelter: Collection[Element]) -> dict[Element, Use]:
    """A shelter's roof has a floor or soil on it, even where neither is modelled."""
    return {e: Use.FLOOR if use is Use.ROOF and e in shelter else use for e, use in uses.items()}


def _role(element: Element, context: Context) -> str:
    return "" if element in context.member_of else "no structure, but it brings its loads"


def _on_a_floor(_: Sequence[Element]) -> list[str]:
    return [
        switched_off('category = "A"'),
        switched_off("finishes_kN_m2 = 2.0", "screed, flooring, ceiling and light partitions"),
    ]


def _on_a_roof(_: Sequence[Element]) -> list[str]:
    return [
        remarked('category = "H"', "a roof that is walked on only for upkeep"),
        switched_off("finishes_kN_m2 = 1.5", "covering, insulation and ceiling"),
        switched_off("snow_kN_m2 = 1.0", "if it differs from the site's"),
    ]
