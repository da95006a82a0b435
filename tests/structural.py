"""Buildings to write as IFC, and ways to read their structural model."""

import math

import numpy as np

from helpers import about
from ifc_model import Export, Model
from loadpath import pipeline
from loadpath.loads.parcels import CASES
from loadpath.project.schema import Project
from loadpath.project.toml import read_table
from loadpath.results.solution import solve
from loadpath.structure.model import Basis, Purpose
from loadpath.structure.stiffness import Stiffness
from loadpath.workers import ALONE

WEIGHT, FINISHES, IMPOSED = (CASES.index(each) for each in ("self weight", "finishes", "imposed A"))
E_CM = 22e6 * 3.8**0.3
"""C30/37, by EN 1992-1-1 Table 3.1."""
STEEL, MASONRY = "Steel S355", "Masonry"
N, V_Y, V_Z, T, M_Y, M_Z = range(6)


class Site(Model):
    """Points are given as they are drawn, before the building is turned."""

    def __init__(self, turn=0.0, origin=(0.0, 0.0, 0.0)):
        super().__init__(Export(turn_deg=turn, unit="mm" if turn else "m", origin=origin))
        self.turn, self.project = math.radians(turn), 'rules = ["ec2"]\n'

    def given(self, select, lines):
        self.project += f'\n[[elements]]\nselect = "{select}"\n{lines}\n'

    def column(self, name, x, y, z, side=0.3, material=None):
        return self.box("IfcColumn", name, about(x, side), about(y, side), z, material)

    def swept(self, ifc_class, name, outline, y, material=None, **attributes):
        """An outline in x and z, anticlockwise, from one y to another."""
        rings = np.array([[(x, each, z) for x, z in outline] for each in reversed(y)])
        entity = self.shaped(ifc_class, name, [self.shapes._faceted(rings, "brep")], **attributes)
        self.associate(entity, self.material(material or self._material))

    def strut(self, ifc_class, name, start, end, side, material=STEEL):
        """A square bar between two points in x and z."""
        start, end = np.array(start), np.array(end)
        off = (end - start)[::-1] * [-1, 1] * side / 2 / np.linalg.norm(end - start)
        outline = [start - off, end - off, end + off, start + off]
        kind = {"PredefinedType": "BRACE"} if ifc_class == "IfcMember" else {}
        self.swept(ifc_class, name, outline, about(0, side), material, **kind)

    def at(self, x, y, z):
        cos, sin = math.cos(self.turn), math.sin(self.turn)
        return np.array([x * cos - y * sin, x * sin + y * cos, z])

    def solved(self, folder, purpose=Purpose.SPANS, **options):
        path = folder / "model.toml"
        path.write_text(self.project, encoding="utf-8")
        return Solved(self.write(folder / "model.ifc"), purpose, **options)


class Solved:
    """Every model that a test solves must balance within 0.1%, in forces and moments."""

    def __init__(self, path, purpose=Purpose.SPANS, balances=True, **options):
        beside = path.with_suffix(".toml")
        project = read_table(beside, Project)
        packs = pipeline.packs_for(project, beside, None)
        self.context = context = pipeline.read([path], project, beside, packs, ALONE)[1]
        basis = Basis(context.structure, context.actions, Stiffness.on(project.site), **options)
        self.solution = solve(basis, purpose)
        self.model, self.forces = self.solution.model, self.solution.forces
        weighed = sum(each.total.sum() for each in context.takedown.applied.values())
        applied = sum(each.applied[2] for each in self.solution.balances)
        assert abs(applied + weighed - self.model.loads.lost.total.sum()) < 1e-6 * weighed
        assert (max(each.error for each in self.solution.balances) < 1e-3) == balances

    def __getitem__(self, name):
        (found,) = (each for each in self.context.structure.members if each.label == name)
        return found

    def reaction(self, name, support):
        """Upward, by case."""
        return self.forces.reactions(self[name])[support if support == "ground" else self[support]][
            :, 2
        ]

    def links(self, *names):
        members = {self[name] for name in names}
        return [k for k in self.model.joints if {p.member for p in k.pieces} == members]

    def kinds(self, *names):
        return {link.kind.value for link in self.links(*names)}
