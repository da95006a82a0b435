"""The checks of floors and rafts, by the names that packs call them."""

from loadpath.checks.concrete.floors import deflection, end_steel, soil
from loadpath.checks.concrete.plates.meshes import for_known_bars
from loadpath.checks.context import Check
from loadpath.checks.remedy import Remedies

CHECKS: dict[str, Check] = {
    "concrete.slab.deflection": deflection.deflection,
    "concrete.slab.end-steel": end_steel.end_steel,
    "concrete.raft.soil-pressure": soil.on_rafts(soil.soil_pressure),
    "concrete.raft.settlement": soil.on_rafts(soil.settlement),
}
REMEDIES: dict[str, Remedies] = {"concrete.slab.deflection": for_known_bars}
