"""What a project file may hold."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator

from loadpath.model.materials import concrete_grade, declared, rebar_grade, steel_grade
from loadpath.project.boxes import Box, Seismic
from loadpath.project.composite import Anchors, SteelDeck, Studs
from loadpath.project.notation import (
    BarRow,
    BeamLinks,
    LinkGrid,
    MeshLayer,
    parse_beam_links,
    parse_layer,
    parse_links,
    parse_row,
)
from loadpath.project.toml import Table

EXPOSURE_CLASS = r"X0|X[CF][1-4]|X[DSA][1-3]"


def _concrete(name: str) -> str:
    if grade := concrete_grade(name):
        return grade
    raise ValueError(f"'{name}' is not a concrete strength class. Write it as 'C30/37'")


def _rebar(name: str) -> str:
    if grade := rebar_grade(name):
        return grade
    raise ValueError(f"'{name}' is not a reinforcing steel grade. Write it as 'B500B'")


def _steel(name: str) -> str:
    if grade := steel_grade(name):
        return grade
    raise ValueError(f"'{name}' is not a structural steel grade. Write it as 'S355'")


def _meaning(text: str) -> str:
    declared("", text)
    return text


def _soil_type(name: str) -> str:
    if match := re.fullmatch(r"(I{1,3})([a-d]?)", name.strip(), re.IGNORECASE):
        return match[1].upper() + match[2].lower()
    raise ValueError(f"'{name}' is not a soil type. Write I, II or III and a letter, as 'Ia'")


def _exposure_classes(given: object) -> tuple[str, ...]:
    names = given if isinstance(given, list) else re.split(r"[\s,;+/]+", str(given).strip())
    for name in names or [""]:
        if not re.fullmatch(EXPOSURE_CLASS, str(name).strip().upper()):
            raise ValueError(f"'{name}' is not an exposure class. Write it as 'XC1' or 'XC4, XF1'")
    return tuple(name.strip().upper() for name in names)


def _reason(text: str) -> str:
    if not text.strip():
        raise ValueError("a waiver needs a reason")
    return text


def _on_every_face(cover: object) -> object:
    return cover if isinstance(cover, dict) else dict.fromkeys(Cover.model_fields, cover)


Load = Annotated[float, Field(ge=0)]
CoverDepth = Annotated[float, Field(ge=5, le=200)]
Concrete = Annotated[str, AfterValidator(_concrete)]
Rebar = Annotated[str, AfterValidator(_rebar)]
Steel = Annotated[str, AfterValidator(_steel)]
Layers = list[
    Annotated[MeshLayer | BarRow, PlainValidator(parse_layer, json_schema_input_type=str)]
]
Row = Annotated[BarRow, PlainValidator(parse_row, json_schema_input_type=str)]
ExposureClasses = Annotated[
    tuple[str, ...], PlainValidator(_exposure_classes, json_schema_input_type=str | list[str])
]
Positive = Annotated[float, Field(gt=0)]
ParameterValue = bool | float | str


class Materials(Table):
    concrete: Concrete | None = None
    rebar: Rebar | None = None
    steel: Steel | None = None
    exposure_class: ExposureClasses | None = None
    names: dict[str, Annotated[str, AfterValidator(_meaning)]] = Field(default_factory=dict)
    """A grade or a family for each of the model's own material names."""


class Site(Table):
    ground_level_m: float | None = None
    groundwater_level_m: float | None = None
    soil_type: Annotated[str, AfterValidator(_soil_type)] | None = None
    soil_weight_kN_m3: Annotated[float, Field(ge=5, le=30)] | None = None
    friction_angle_deg: Annotated[float, Field(ge=0, le=60)] | None = None
    cohesion_kN_m2: Load | None = None
    subgrade_modulus_kN_m3: Annotated[float, Field(ge=100)] | None = None
    bearing_resistance_kN_m2: Positive | None = None
    allowable_settlement_mm: Positive | None = None
    surcharge_kN_m2: Load | None = None
    snow_kN_m2: Load | None = None
    seismic: Seismic = Seismic()


class ShelterTable(Table):
    spaces: str | None = None
    airlocks: str | None = None
    building_load_kN_m2: Load | None = None
    cellar_opening_share_pct: Annotated[float, Field(ge=0, le=100)] | None = None


class Supports(Table):
    gap_tolerance_mm: Annotated[float, Field(ge=1, le=500)] = 50
    hidden_beam_span_m: Annotated[float, Field(ge=0)] = 2.5
    partial: bool = False


class File(Table):
    shift_m: Annotated[
        list[Annotated[float, Field(ge=-1e8, le=1e8)]], Field(min_length=3, max_length=3)
    ]


class Cover(Table):
    bottom: CoverDepth | None = None
    top: CoverDepth | None = None
    outer: CoverDepth | None = None
    inner: CoverDepth | None = None


class SubstituteBars(Table):
    """The bars of the lintels in a wall, or of the hidden beams in a slab."""

    bottom: list[Row] | None = None
    top: list[Row] | None = None
    links: (
        Annotated[BeamLinks, PlainValidator(parse_beam_links, json_schema_input_type=str)] | None
    ) = None


class Ribs(Table):
    """Radial ribs at equal angles between a column and its plate, and their fillet welds."""

    count: Annotated[int, Field(ge=4, le=24)] | None = None
    angle_deg: Annotated[float, Field(ge=0, le=90)] | None = None
    length_mm: Annotated[float, Field(ge=20, le=2000)] | None = None
    height_mm: Annotated[float, Field(ge=20, le=1000)] | None = None
    thickness_mm: Annotated[float, Field(ge=5, le=200)] | None = None
    column_weld_mm: Annotated[float, Field(ge=1, le=100)] | None = None
    plate_weld_mm: Annotated[float, Field(ge=1, le=100)] | None = None
    compression_zone_mm: Annotated[float, Field(ge=1, le=500)] | None = None


class EndPlate(Table):
    """The square plate at the head or the base of a steel column."""

    side_mm: Annotated[float, Field(ge=50, le=3000)] | None = None
    thickness_mm: Annotated[float, Field(ge=5, le=500)] | None = None
    ribs: Ribs = Ribs()


class Settings(Table):
    """What the project file says about one element."""

    load_bearing: bool | None = None
    role: Literal["slab", "wall", "column", "beam", "footing", "stair", "brace"] | None = None
    material: Literal["concrete", "masonry", "steel", "timber"] | None = None
    concrete: Concrete | None = None
    rebar: Rebar | None = None
    steel: Steel | None = None
    on_ground: bool | None = None
    box: bool | None = None
    joints: Literal["fixed", "hinged"] | None = None
    exposure: Literal["buried", "cellar", "internal"] | None = None
    exposure_class: ExposureClasses | None = None
    strut_angle_deg: Annotated[float, Field(ge=21.8, le=45)] | None = None
    buckling_length_m: Positive | None = None
    spans: Literal["x", "y", "both"] | None = None
    structural_thickness_mm: Positive | None = None

    weight_kN: Load | None = None
    unit_weight_kN_m3: Annotated[float, Field(ge=0, le=250)] | None = None
    finishes_kN_m2: Load | None = None
    category: Literal["A", "B", "C", "D", "E", "F", "G", "H"] | None = None
    imposed_kN_m2: Load | None = None
    imposed_kN_m: Load | None = None
    finishes_kN_m: Load | None = None
    imposed_kN: Load | None = None
    finishes_kN: Load | None = None
    snow_kN_m2: Load | None = None
    soil_cover_m: Load | None = None
    blast_kN_m2: Load | None = None

    cover_mm: Annotated[
        Cover, BeforeValidator(_on_every_face, json_schema_input_type=Cover | CoverDepth)
    ] = Cover()
    bottom: Layers | None = None
    top: Layers | None = None
    outer: Layers | None = None
    inner: Layers | None = None
    longitudinal: Row | None = None
    links: (
        Annotated[LinkGrid | BeamLinks, PlainValidator(parse_links, json_schema_input_type=str)]
        | None
    ) = None
    layer_gap_mm: Load | None = None
    anchored: Row | None = None
    hangers: Row | None = None
    substitute: SubstituteBars = SubstituteBars()
    section: str | None = None
    laterally_restrained: bool | None = None
    restraint_spacing_m: Positive | None = None
    camber_mm: Load | None = None
    propped: bool | None = None
    masonry_strength_N_mm2: Positive | None = None
    deck: SteelDeck = SteelDeck()
    studs: Studs = Studs()
    anchors: Anchors = Anchors()
    head_plate: EndPlate = EndPlate()
    base_plate: EndPlate = EndPlate()


class ElementsTable(Settings):
    select: str


class Waiver(Table):
    rule: str
    select: str
    max_utilisation: Annotated[float, Field(gt=1)] | None = None
    """Required for a rule that has a utilisation."""
    reason: Annotated[str, AfterValidator(_reason)]


class Project(Table):
    format: Literal[1] = 1
    rules: list[str] = Field(default_factory=list)
    materials: Materials = Materials()
    site: Site = Site()
    shelter: ShelterTable = ShelterTable()
    supports: Supports = Supports()
    files: dict[str, File] = Field(default_factory=dict)
    parameters: dict[str, dict[str, ParameterValue]] = Field(default_factory=dict)
    elements: list[ElementsTable] = Field(default_factory=list)
    box: Box = Box()
    waivers: list[Waiver] = Field(default_factory=list)
