"""The stiffness values that the model is given, in kN and m, each with its source."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from loadpath.codes.ec2.materials import modulus
from loadpath.model.materials import Family, cylinder_strength
from loadpath.project.schema import Site
from loadpath.supports.members import Member
from loadpath.units import MPA


@dataclass(frozen=True)
class Value:
    value: float
    source: str
    """Begins with 'assumed' where nothing confirms it."""


@dataclass(frozen=True)
class Elastic:
    modulus: Value
    shear_ratio: float
    """G over E."""
    poisson: float


_CONCRETE = Elastic(Value(33e6, "assumed: C30/37, EN 1992-1-1 Table 3.1"), 1 / 2.4, 0.2)
_FAMILIES = {
    Family.CONCRETE: _CONCRETE,
    Family.UNKNOWN: _CONCRETE,
    Family.LIGHTWEIGHT: Elastic(Value(16.5e6, "assumed: half of concrete's"), 1 / 2.4, 0.2),
    Family.MASONRY: Elastic(Value(3.3e6, "assumed: a tenth of concrete's"), 0.4, 0.25),
    Family.STEEL: Elastic(Value(210e6, "EN 1993-1-1 3.2.6"), 1 / 2.6, 0.3),
    Family.TIMBER: Elastic(Value(11e6, "assumed: C24 of EN 338, second-hand"), 1 / 16, 0.0),
}


@dataclass(frozen=True)
class Stiffness:
    families: Mapping[Family, Elastic] = field(default_factory=lambda: _FAMILIES)
    """For members without a concrete grade."""
    subgrade: Value = Value(30_000.0, "assumed: between soft and stiff soil")
    soil_shear: Value = Value(0.5, "assumed: as a share of the subgrade modulus")
    concrete_torsion: Value = Value(0.1, "assumed: what cracking leaves of a beam's stiffness")

    @staticmethod
    def on(site: Site) -> "Stiffness":
        given = site.subgrade_modulus_kN_m3
        return Stiffness() if given is None else Stiffness(subgrade=Value(given, "project file"))

    def of(self, member: Member) -> Elastic | None:
        material = member.material
        if material.family is Family.CONCRETE and material.grade:
            mean = modulus(f_ck=cylinder_strength(material.grade) * MPA)
            source = f"EN 1992-1-1 Table 3.1 for {material.grade}"
            return Elastic(Value(mean, source), _CONCRETE.shear_ratio, _CONCRETE.poisson)
        return None if member.unlike_concrete else self.families.get(material.family)
