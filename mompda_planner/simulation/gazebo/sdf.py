"""Small pieces of SDFormat."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, SubElement

Value = str | float | Sequence[float]


def add(parent: Element, tag: str, value: Value | None = None, **attributes: str) -> Element:
    child = SubElement(parent, tag, attributes)
    if isinstance(value, str):
        child.text = value
    elif value is not None:
        child.text = " ".join(
            f"{number:.10g}" for number in (value if isinstance(value, Sequence) else [value])
        )
    return child


def add_plugin(parent: Element, library: str, name: str, parameters: Mapping[str, Value]) -> None:
    plugin = add(
        parent, "plugin", filename=f"gz-sim-{library}-system", name=f"gz::sim::systems::{name}"
    )
    for key, value in parameters.items():
        add(plugin, key, value)


def add_shape(
    link: Element,
    name: str,
    kind: str,
    sizes: Mapping[str, Value],
    pose: Sequence[float] = (0, 0, 0, 0, 0, 0),
    colour: Sequence[float] = (0.15, 0.15, 0.15),
    *,
    solid: bool = True,
    friction: float | None = None,
) -> None:
    """Add a visual, and unless it is only a marker a collision of the same shape."""
    for role in ("visual", "collision") if solid else ("visual",):
        part = add(link, role, name=f"{name}_{role}")
        add(part, "pose", pose)
        shape = add(add(part, "geometry"), kind)
        for key, value in sizes.items():
            add(shape, key, value)
        if role == "visual":
            material = add(part, "material")
            for light in ("ambient", "diffuse"):
                add(material, light, (*colour, 1))
        elif friction is not None:
            grip = add(add(add(part, "surface"), "friction"), "ode")
            for direction in ("mu", "mu2"):
                add(grip, direction, friction)
