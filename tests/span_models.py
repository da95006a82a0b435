"""A floor that spans between two walls, whose moment is q l^2 / 8."""

from helpers import checks, table
from ifc_model import Model, rectangle

SPAN, WIDTH, LEVEL = 5.0, 3.0, 3.0
X, Y = (-0.1, SPAN + 0.1), (0, WIDTH)
AREA = (SPAN + 0.2) * WIDTH
MESH = 'cover_mm = 25\nbottom = ["x 12/150", "y 12/150"]\ntop = ["x 12/150", "y 12/150"]'
EC2 = (
    'rules = ["ec2"]\n[materials]\nrebar = "B500B"\n[site]\nbearing_resistance_kN_m2 = 400\n'
    + table("IfcWall", 'cover_mm = 30\nouter = ["v 10/200", "h 10/200"]')
    + 'inner = ["v 10/200", "h 10/200"]\n'
)
REINFORCED = EC2 + table("IfcSlab, Name=Slab", MESH)


def walls(export=None):
    model = Model(export)
    for name, x in (("West", 0), ("East", SPAN)):
        model.box("IfcWall", name, (x - 0.1, x + 0.1), Y, (0, LEVEL))
    return model


def slab_on_walls(export=None, thickness=0.2):
    model = walls(export)
    model.box("IfcSlab", "Slab", X, Y, (LEVEL, LEVEL + thickness))
    return model


def solid(model, x, y, z):
    return model.shapes.prism(rectangle(x, y), *z, model.export.body)


def layer_set(model, product, layers, axis="AXIS3"):
    """Each layer is a material's name and a thickness, and perhaps a category."""
    file, scale = model.file, model.shapes.scale
    made = [
        file.createIfcMaterialLayer(model.material(each[0]), each[1] * scale) for each in layers
    ]
    for layer, each in zip(made, layers, strict=True):
        if len(each) > 2:
            layer.Category = each[2]
    definition = file.createIfcMaterialLayerSet(made)
    if axis:
        definition = file.createIfcMaterialLayerSetUsage(definition, axis, "POSITIVE", 0.0)
    model.associate(product, definition)


def bending(report, name="Slab"):
    return max(checks(report, name, "slab.bending"), key=lambda check: check.utilisation or 0)


def on_the_ground(report, case):
    return sum(each.on_ground_kN for each in report.takedown if each.case.startswith(case))


def unexplained(report):
    ledger = report.ledger
    return ledger.modelled_kN - ledger.carried_kN - sum(e.weight_kN for e in ledger.left_out)
