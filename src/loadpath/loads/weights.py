"""What each body weighs."""

from collections.abc import Mapping
from dataclasses import dataclass

from loadpath.model.elements import Element, Trade
from loadpath.model.materials import SUBSTANCES, Family, Material
from loadpath.project.schema import Settings
from loadpath.supports.layers import Makeup, Skin

WEIGHED = (*Family, *SUBSTANCES, Trade.FURNITURE, Trade.EQUIPMENT)
"""All that has a unit weight in the model pack."""
_THICKEST_SOLID_METAL = 0.04
"""Aluminium, or equipment of steel, that is stouter is an envelope round a casing."""


@dataclass(frozen=True)
class Weight:
    force: float = 0.0
    guessed: float = 0.0
    """How much of it rests on a unit weight that stands in for an unknown one."""

    def __add__(self, other: "Weight") -> "Weight":
        return Weight(self.force + other.force, self.guessed + other.guessed)


@dataclass(frozen=True)
class Scales:
    unit_weights: Mapping[str, float]
    makeups: Mapping[Element, Makeup]
    settings: Mapping[Element, Settings]

    def whole(self, element: Element) -> Weight:
        if element not in self.makeups:
            return Weight(self.settings[element].weight_kN or 0.0)
        return sum(self.skins(element).values(), self.core(element))

    def core(self, element: Element) -> Weight:
        makeup = self.makeups[element]
        drawn = {skin.piece for skin in makeup.skins}
        parts = [each for each in element.pieces if each not in drawn and each in self.settings]
        if not _is_given(self.settings[element]) and any(
            _is_given(self.settings[p]) for p in parts
        ):
            volumes = ((each, each.solid.volume) for each in parts if each.solid)
            return sum((self._of(p, makeup.material, volume) for p, volume in volumes), Weight())
        volume = makeup.core.volume if element.declared_role else makeup.core.rough_volume
        if element.overlap and element.solid and not element.pieces:
            volume *= 1 - element.overlap / element.solid.volume
        return self._of(element, makeup.material, volume, bool(makeup.skins))

    def skins(self, element: Element) -> dict[Skin, Weight]:
        """A `weight_kN` is that of the whole element."""
        skins = self.makeups[element].skins
        if self.settings[element].weight_kN is not None:
            return {}
        return {
            skin: self._of(skin.piece, skin.material, skin.volume)
            if skin.piece is not None and skin.piece in self.settings
            else self._plain(skin.material, skin.volume)
            for skin in skins
        }

    def _of(
        self, element: Element, material: Material, volume: float, is_parted: bool = False
    ) -> Weight:
        own = self.settings[element]
        if own.weight_kN is not None:
            return Weight(own.weight_kN)
        if own.unit_weight_kN_m3 is not None:
            return Weight(volume * own.unit_weight_kN_m3)
        if own.material or own.concrete or own.steel or is_parted:
            return self._plain(material, volume)
        if envelope := _envelope(element, material):
            force = volume * self.unit_weights[envelope]
            return Weight(force, force)
        if len(element.layers) > 1:
            depth = sum(layer.thickness for layer in element.layers)
            shares = (self._plain(e.material, volume * e.thickness / depth) for e in element.layers)
            if len({layer.material.family for layer in element.layers}) > 1:
                return sum(shares, Weight())
        weight = self._plain(material, volume)
        is_mixed = any(each.family is not material.family for each in element.mixed_with)
        return Weight(weight.force, weight.force) if is_mixed else weight

    def _plain(self, material: Material, volume: float) -> Weight:
        force = volume * self.unit_weights[material.substance or material.family]
        return Weight(force, force * (material.family is Family.UNKNOWN))


def _is_given(own: Settings) -> bool:
    return own.weight_kN is not None or own.unit_weight_kN_m3 is not None


def _envelope(element: Element, material: Material) -> Trade | None:
    """The trade whose unit weight stands in, if the body is not all of its material."""
    solid, is_fit_out = element.solid, element.trade in (Trade.FURNITURE, Trade.EQUIPMENT)
    if is_fit_out and (material.family is Family.UNKNOWN or element.mixed_with):
        return element.trade
    is_metal = material.substance == "aluminium" or (is_fit_out and material.family is Family.STEEL)
    if is_metal and solid and 2 * solid.rough_volume > _THICKEST_SOLID_METAL * solid.areas.sum():
        return element.trade if is_fit_out else Trade.EQUIPMENT
    return None
