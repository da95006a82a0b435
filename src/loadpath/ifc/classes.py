"""Which IFC classes are matter, and what each says of an element's role."""

from loadpath.ifc.meshing import body_of
from loadpath.ifc.source import Entity, IfcFile
from loadpath.model.elements import Role, Trade

_LISTED = {
    "IfcSlab": Role.SLAB,
    "IfcRoof": Role.SLAB,
    "IfcWall": Role.WALL,
    "IfcColumn": Role.COLUMN,
    "IfcBeam": Role.BEAM,
    "IfcFooting": Role.FOOTING,
    "IfcMember": Role.BRACE,
    "IfcStairFlight": Role.STAIR,
    "IfcRampFlight": Role.STAIR,
}
_ROLES = _LISTED | {
    "IfcPile": Role.FOOTING,
    "IfcStair": Role.STAIR,
    "IfcRamp": Role.STAIR,
    "IfcCovering": Role.SLAB,
}
# The unit weight of reinforced concrete includes its bars.
_WEIGHTLESS = (
    "IfcFeatureElementSubtraction",
    "IfcSurfaceFeature",
    "IfcVirtualElement",
    "IfcReinforcingBar",
    "IfcReinforcingMesh",
    "IfcTendon",
    "IfcTendonConduit",
)
_TRADES = {
    "IfcFurnishingElement": Trade.FURNITURE,
    "IfcTransportElement": Trade.FURNITURE,
    "IfcVehicle": Trade.FURNITURE,
    "IfcDistributionElement": Trade.EQUIPMENT,
    "IfcEquipmentElement": Trade.EQUIPMENT,
    "IfcElectricalElement": Trade.EQUIPMENT,
    "IfcDoor": Trade.EQUIPMENT,
    "IfcWindow": Trade.EQUIPMENT,
    "IfcSite": Trade.SITE,
    "IfcGeographicElement": Trade.SITE,
    "IfcGeotechnicalElement": Trade.SITE,
    "IfcEarthworksElement": Trade.SITE,
}


def products_of(file: IfcFile) -> list[Entity]:
    """Every element with a body, and those of the listed classes without one, in STEP order."""
    weightless: dict[str, bool] = {}
    found = []
    for product in file.by_type("IfcElement"):
        if (name := product.is_a()) not in weightless:
            weightless[name] = any(map(product.is_a, _WEIGHTLESS))
        if not weightless[name] and _is_drawn(product):
            found.append(product)
    found += filter(body_of, file.by_type("IfcSite"))
    return sorted(found, key=lambda product: product.id())


def is_matter(product: Entity) -> bool:
    """Whether it is among `products_of`, or a whole whose parts may be."""
    is_drawn = role_of(product) or body_of(product) or parts_in(product)
    return product.is_a("IfcElement") and not any(map(product.is_a, _WEIGHTLESS)) and bool(is_drawn)


def _is_drawn(product: Entity) -> bool:
    return bool(
        is_listed(product) or body_of(product) or layers_in(product) or is_only_a_box(product)
    )


def is_only_a_box(product: Entity) -> bool:
    if body_of(product) or not product.Representation or parts_in(product):
        return False
    shapes = product.Representation.Representations or ()
    return any(shape.RepresentationType == "BoundingBox" for shape in shapes)


def is_listed(product: Entity) -> bool:
    return any(map(product.is_a, _LISTED))


def role_of(product: Entity) -> Role | None:
    return next((role for name, role in _ROLES.items() if product.is_a(name)), None)


def trade_of(product: Entity) -> Trade:
    return next((trade for name, trade in _TRADES.items() if product.is_a(name)), Trade.BUILDING)


def parts_in(product: Entity) -> list[Entity]:
    return [part for relation in product.IsDecomposedBy for part in relation.RelatedObjects or ()]


def layers_in(product: Entity) -> list[Entity]:
    """The parts that may be layers of a member."""
    parts = parts_in(product) if role_of(product) else []
    return [part for part in parts if part.is_a("IfcBuildingElementPart") and body_of(part)]
