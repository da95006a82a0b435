"""One box, as the IFC specification lets it be written in many ways. Arguments are in metres.

An encoding takes the model, a product that is drawn as this box, the box and dice, and draws the
product again. Its axes are worked out by hand from IfcBuildAxes and IfcBaseAxis of the schema.
"""

import math

import numpy as np

from ifc_model import rectangle

ENCODINGS = {}
"""By name. Those of `SHAPES` suit any product, an opening too."""
SHAPES = {}


def encoding(function):
    ENCODINGS[function.__name__] = function
    return function


def shape(function):
    """For one that needs only the box's least corner and its size, and returns the items."""

    def redraw(model, product, box, dice):
        low, high = np.array(box, dtype=float).T
        draw(model, product, function(model.shapes, low, high - low, dice))

    SHAPES[function.__name__] = ENCODINGS[function.__name__] = redraw
    return function


def placement(function):
    SHAPES[function.__name__] = function
    return encoding(function)


def representation(shapes, items, identifier="Body"):
    return shapes.file.createIfcShapeRepresentation(shapes.context, identifier, "SolidModel", items)


def draw(model, product, *bodies):
    drawn = [representation(model.shapes, items) for items in bodies]
    product.Representation = model.file.createIfcProductDefinitionShape(None, None, drawn)


def block(shapes, size, low=(0, 0, 0), kind="extrusion"):
    x, y, z = zip(low, np.add(low, size), strict=True)
    return shapes.prism(rectangle(x, y), *z, kind)


def axes(shapes, origin, z=None, x=None):
    directions = (each and shapes.direction(*each) for each in (z, x))
    return shapes.file.createIfcAxis2Placement3D(shapes.point(origin), *directions)


def operator(shapes, origin, x=None, y=None, z=None, scales=(None,)):
    """Of two or three dimensions, as its origin is."""
    x, y, z = (each and shapes.direction(*each) for each in (x, y, z))
    first, *others = (each and float(each) for each in scales)
    kind = f"IfcCartesianTransformationOperator{len(origin)}D{'nonUniform' if others else ''}"
    third = [z] if len(origin) == 3 else []
    return shapes.file.create_entity(kind, x, y, shapes.point(origin), first, *third, *others)


def mapped(shapes, items, target, origin=None):
    file = shapes.file
    source = file.createIfcRepresentationMap(origin or shapes.origin, representation(shapes, items))
    return [file.createIfcMappedItem(source, target)]


def halves(shapes, low, size, dice):
    along = np.eye(3)[size.argmax()] * size * dice.uniform(0.3, 0.7)
    return block(shapes, np.where(along, along, size), low), block(
        shapes, size - along, low + along
    )


@shape
def extrusion(shapes, low, size, dice):
    return [block(shapes, size, low)]


@shape
def clipping(shapes, low, size, dice):
    return [block(shapes, size, low, "clipping")]


@shape
def brep(shapes, low, size, dice):
    return [block(shapes, size, low, "brep")]


@shape
def scaled(shapes, low, size, dice):
    scale = dice.uniform(0.2, 5)
    return mapped(shapes, [block(shapes, size / scale)], operator(shapes, low, scales=[scale]))


@shape
def stretched(shapes, low, size, dice):
    unit = block(shapes, (1, 1, 1), kind=dice.choice(("extrusion", "clipping")))
    return mapped(shapes, [unit], operator(shapes, low, scales=size))


@shape
def mirrored(shapes, low, size, dice):
    target = operator(shapes, low + size * (0, 1, 0), (1, 0, 0), (0, -1, 0))
    return mapped(shapes, [block(shapes, size)], target)


@shape
def mirrored_by_axis1_alone(shapes, low, size, dice):
    """IfcSecondProjAxis leaves y at (0, 1, 0)."""
    target = operator(shapes, low + size * (1, 0, 0), (-1, 0, 0))
    return mapped(shapes, [block(shapes, size)], target)


@shape
def mirrored_by_axis3_alone(shapes, low, size, dice):
    target = operator(shapes, low + size * (0, 0, 1), z=(0, 0, -1))
    return mapped(shapes, [block(shapes, size, kind="clipping")], target)


@shape
def nested(shapes, low, size, dice):
    """A cube is stretched, and then x and y change places."""
    inner = operator(shapes, (0, 0, 0), scales=size[[1, 0, 2]])
    outer = operator(shapes, low, (0, 1, 0), (1, 0, 0))
    return mapped(shapes, mapped(shapes, [block(shapes, (1, 1, 1))], inner), outer)


@shape
def mapping_origin(shapes, low, size, dice):
    """The origin turns it by a right angle, and its shift is doubled with it."""
    origin = axes(shapes, (size[0] / 2 + 1, 2, 3), (0, 0, 1), (0, 1, 0))
    target = operator(shapes, low - (2, 4, 6), scales=[2])
    return mapped(shapes, [block(shapes, size[[1, 0, 2]] / 2)], target, origin)


@shape
def operator_2d(shapes, low, size, dice):
    """With Axis2 = -x alone, Axis1 is +y."""
    target = operator(shapes, low[:2] + size[:2] * (1, 0), y=(-1, 0), scales=size[[1, 0]])
    return mapped(shapes, [block(shapes, (1, 1, size[2]), (0, 0, low[2]))], target)


@shape
def derived_profile(shapes, low, size, dice):
    solid = block(shapes, (1, 1, size[2]), (0, 0, low[2]))
    target = operator(shapes, low[:2] + size[:2] * (1, 0), y=(-1, 0), scales=size[[1, 0]])
    solid.SweptArea = shapes.file.createIfcDerivedProfileDef("AREA", None, solid.SweptArea, target)
    return [solid]


@shape
def position_without_reference(shapes, low, size, dice):
    """With Axis = +x, IfcFirstProjAxis gives x = +y, and so y = +z."""
    solid = block(shapes, size[[1, 2, 0]])
    solid.Position = axes(shapes, low, (1, 0, 0))
    beyond = shapes.file.createIfcPlane(axes(shapes, low + size + 1))
    nothing = shapes.file.createIfcHalfSpaceSolid(beyond, False)
    return [shapes.file.createIfcBooleanClippingResult("DIFFERENCE", solid, nothing)]


@shape
def two_items(shapes, low, size, dice):
    return halves(shapes, low, size, dice)


@placement
def placement_without_reference(model, product, box, dice):
    low, high = np.array(box, dtype=float).T
    draw(model, product, [block(model.shapes, (high - low)[[1, 2, 0]])])
    product.ObjectPlacement.RelativePlacement = axes(model.shapes, low, (1, 0, 0))


@placement
def two_bodies(model, product, box, dice):
    low, high = np.array(box, dtype=float).T
    draw(model, product, *([half] for half in halves(model.shapes, low, high - low, dice)))


@placement
def one_body_twice(model, product, box, dice):
    low, high = np.array(box, dtype=float).T
    whole = block(model.shapes, high - low, low, "brep")
    draw(model, product, [whole], halves(model.shapes, low, high - low, dice))


def line(shapes, *points):
    return shapes.file.createIfcPolyline([shapes.point(point) for point in points])


def crossing(model, where, first, second, offsets=(0, 0), senses=(True, True)):
    """Of two curves, in a new grid at the placement `where`."""
    file = model.file
    u, v = (
        file.createIfcGridAxis(None, *each) for each in zip((first, second), senses, strict=True)
    )
    model.root("IfcGrid", "Grid", ObjectPlacement=where, UAxes=[u], VAxes=[v])
    return file.createIfcVirtualGridIntersection([u, v], model.shapes.scaled(offsets))


def on_grid(model, location, towards=None):
    return model.file.create_entity(
        "IfcGridPlacement", PlacementLocation=location, PlacementRefDirection=towards
    )


@placement
def grid(model, product, box, dice):
    """The grid is turned by a right angle, so its -y is the world's +x."""
    shapes, (low, high) = model.shapes, np.array(box, dtype=float).T
    draw(model, product, [block(shapes, high - low)])
    where, slope = product.ObjectPlacement, dice.uniform(0.2, 1)
    where.RelativePlacement = axes(shapes, low - (2, 1, 0.5), (0, 0, 1), (0, 1, 0))
    first, second = line(shapes, (0, -9), (0, 9)), line(shapes, (1, -3), (2, slope - 3))
    offsets = (1, math.cos(math.atan(slope)), 0.5)
    location = crossing(model, where, first, second, offsets, (False, True))
    product.ObjectPlacement = on_grid(model, location)
