"""An IDS file that tells the architect which information the packs need."""

from collections.abc import Sequence

from lxml import etree

from loadpath.engine.packs import Information, Pack
from loadpath.report.bcf.archive import Node, add, as_bytes

_IDS = "{http://standards.buildingsmart.org/IDS}"
_XS = "{http://www.w3.org/2001/XMLSchema}"
_XSI = "{http://www.w3.org/2001/XMLSchema-instance}"
_LOCATION = (
    "http://standards.buildingsmart.org/IDS http://standards.buildingsmart.org/IDS/1.0/ids.xsd"
)
_EVERY_SCHEMA = "IFC2X3 IFC4 IFC4X3_ADD2"
_CASES = {"IFCWALL": ("IFCWALLSTANDARDCASE",)}
"""IDS matches no subclass, so each must be named."""
_IFC4_CASES = {
    "IFCWALL": ("IFCWALLELEMENTEDCASE",),
    "IFCSLAB": ("IFCSLABSTANDARDCASE", "IFCSLABELEMENTEDCASE"),
    "IFCBEAM": ("IFCBEAMSTANDARDCASE",),
    "IFCCOLUMN": ("IFCCOLUMNSTANDARDCASE",),
    "IFCMEMBER": ("IFCMEMBERSTANDARDCASE",),
    "IFCPLATE": ("IFCPLATESTANDARDCASE",),
    "IFCDOOR": ("IFCDOORSTANDARDCASE",),
    "IFCWINDOW": ("IFCWINDOWSTANDARDCASE",),
    "IFCOPENINGELEMENT": ("IFCOPENINGSTANDARDCASE",),
}
"""Only IFC4 has these, and a specification may name no class that one of its schemas lacks."""


def ids_file(packs: Sequence[Pack]) -> bytes:
    root = etree.Element(
        f"{_IDS}ids", nsmap={"ids": _IDS[1:-1], "xs": _XS[1:-1], "xsi": _XSI[1:-1]}
    )
    root.set(f"{_XSI}schemaLocation", _LOCATION)
    info = add(root, f"{_IDS}info")
    add(info, f"{_IDS}title", f"What loadpath needs for {', '.join(pack.name for pack in packs)}")
    add(info, f"{_IDS}description", "What is absent here can be given in loadpath's project file.")
    specifications = add(root, f"{_IDS}specifications")
    for information in (each for pack in packs for each in pack.information):
        common, of_ifc4 = _with_cases(information.classes)
        if common:
            _add_specification(specifications, information, information.name, common, _EVERY_SCHEMA)
        if of_ifc4:
            name = f"{information.name} (IFC4 subclasses)"
            _add_specification(specifications, information, name, of_ifc4, "IFC4")
    return as_bytes(root)


def _with_cases(classes: Sequence[str]) -> tuple[list[str], list[str]]:
    """The classes and their subclasses: those of every schema, and those of IFC4 alone."""
    every = dict.fromkeys(
        each
        for name in map(str.upper, classes)
        for each in (name, *_CASES.get(name, ()), *_IFC4_CASES.get(name, ()))
    )
    of_ifc4 = [name for name in every if any(name in cases for cases in _IFC4_CASES.values())]
    return [name for name in every if name not in of_ifc4], of_ifc4


def _add_specification(
    parent: Node, information: Information, name: str, classes: Sequence[str], schemas: str
) -> None:
    node = add(parent, f"{_IDS}specification", name=name, ifcVersion=schemas)
    if information.instructions:
        node.set("instructions", information.instructions)
    must_exist = information.long_name is not None
    applicability = add(
        node, f"{_IDS}applicability", minOccurs=str(int(must_exist)), maxOccurs="unbounded"
    )
    _add_restricted(add(applicability, f"{_IDS}entity"), "name", "enumeration", classes)
    if information.long_name is not None:
        attribute = add(applicability, f"{_IDS}attribute")
        _add_simple(attribute, "name", "LongName")
        _add_restricted(attribute, "value", "pattern", [information.long_name])
    if information.of_material is not None:
        _add_restricted(
            add(applicability, f"{_IDS}material"), "value", "pattern", [information.of_material]
        )
    requirements = add(node, f"{_IDS}requirements")
    if information.load_bearing:
        flag = add(requirements, f"{_IDS}property", dataType="IFCBOOLEAN", cardinality="required")
        _add_restricted(flag, "propertySet", "pattern", ["Pset_(Wall|Slab|Beam|Column)Common"])
        _add_simple(flag, "baseName", "LoadBearing")
    if information.material is not None:
        material = add(requirements, f"{_IDS}material", cardinality="required")
        _add_restricted(material, "value", "pattern", [information.material])


def _add_simple(parent: Node, tag: str, value: str) -> None:
    add(add(parent, f"{_IDS}{tag}"), f"{_IDS}simpleValue", value)


def _add_restricted(parent: Node, tag: str, facet: str, values: Sequence[str]) -> None:
    restriction = add(add(parent, f"{_IDS}{tag}"), f"{_XS}restriction", base="xs:string")
    for value in values:
        add(restriction, f"{_XS}{facet}", value=value)
