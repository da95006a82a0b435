"""What a first project file asks about the site, the shelter and a pack's own parameters."""

from collections.abc import Collection, Iterator, Sequence

from loadpath.checks.context import Context
from loadpath.engine.packs import Pack, built_in_names
from loadpath.model.elements import Role
from loadpath.project.writing import prose, switched_off, toml_string
from loadpath.starter.selectors import facet
from loadpath.starter.tables import heading


def site(context: Context, families: Collection[str]) -> Iterator[str]:
    """`families` are those of the checks that will run."""
    structure = context.structure
    is_shelter, is_ordinary = "itc2017" in families, "concrete" in families
    levels = [z for each in structure.members for z in (each.solid.bottom, each.solid.top)] or [0.0]
    low, high = min(levels), max(levels)
    level = 0.0 if low <= 0 <= high else round(low, 2)
    span = f"as z in the model, which runs from {low:.2f} to {high:.2f}"
    on_soil = {each.role for each in (*structure.on_ground, *structure.partly_on_ground)}
    is_founded = is_ordinary and bool(on_soil & {Role.SLAB, Role.FOOTING})
    has_soil = is_shelter or is_ordinary
    lines = (
        ("snow_kN_m2 = 1.0", "as it lies on the roofs. Default: NO SNOW", True),
        (f"ground_level_m = {level}", span, True),
        ("bearing_resistance_kN_m2 = 200", "design value; needed by the foundations", is_founded),
        ('soil_type = "Ia"', "I, II or III, and a letter", is_shelter),
        ("soil_weight_kN_m3 = 20", "for earth pressure", has_soil),
        ("friction_angle_deg = 30", "for earth pressure", has_soil),
        (f"groundwater_level_m = {round(low, 2)}", "as z in the model. Default: none", has_soil),
    )  # fmt: skip
    yield from heading("The site", "No model says these.")
    yield "[site]"
    yield from (switched_off(line, remark) for line, remark, is_needed in lines if is_needed)
    if is_shelter:
        yield from _shelter(context)


def _shelter(context: Context) -> Iterator[str]:
    rooms, spaces = context.shelter_spaces.rooms, context.building.spaces
    yield from heading("The shelter")
    yield "[shelter]"
    if not spaces:
        yield from prose("The model has no IfcSpace, and needs one for each room of the shelter.")
    elif not rooms:
        yield from prose("No space is named as a shelter. Select its rooms.")
        name = spaces[0].name
        is_plain = name and name.isprintable() and "\\" not in name
        query = f"IfcSpace, {facet('Name', name)}" if is_plain else "IfcSpace"
        yield switched_off(f"spaces = {toml_string(query)}")
    yield switched_off("building_load_kN_m2 = 40", "on the raft, if the storeys are not modelled")


def parameters(packs: Sequence[Pack]) -> Iterator[str]:
    """Those without a value. A built-in pack's are for rare cases, and a run asks for them."""
    for pack in packs:
        lines = [
            switched_off(f"{toml_string(key)} = 1.0", each.description)
            for key, each in pack.parameters.items()
            if each.status == "required" and each.value is None
            if each.pack not in built_in_names() and not each.choices
        ]
        if lines:
            yield from heading(f"Values that the pack {pack.name} leaves to the project")
            yield from (f"[parameters.{toml_string(pack.name)}]", *lines)
