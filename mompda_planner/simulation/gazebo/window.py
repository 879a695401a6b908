"""Gazebo's window: a camera that frames the site, and the usual controls.

A world that sets the camera gets none of Gazebo's default plugins, so it must name them all.
"""

import math
from collections.abc import Mapping
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import NDArray

from .sdf import add

_PITCH = math.radians(60)  # below the horizon, looking north
_FIELD_OF_VIEW = math.radians(60)  # from side to side
_WIDEST_VIEW = 16 / 10  # its width over its height
_MARGIN = 2.0  # metres around the site

_Properties = Mapping[str, str | bool | int]
_DOCKED: _Properties = {"state": "docked", "showTitleBar": False}
_FLOATING: _Properties = {"state": "floating", "showTitleBar": False, "resizable": False}
_VIEW = "3D View"
_WITHOUT_PANELS = (
    "GzSceneManager",
    "InteractiveViewControl",
    "CameraTracking",
    "EntityContextMenuPlugin",
    "MarkerManager",
    "SelectEntities",
    "Spawn",
    "VisualizationCapabilities",
)
_TOOLBAR_ROWS = (  # each tool's width in pixels
    {"Shapes": 300, "Lights": 150},
    {"TransformControl": 250, "Screenshot": 50, "CopyPaste": 100},
)
_TOOLBAR_HEIGHT = 50


def window(low: NDArray[np.float64], high: NDArray[np.float64]) -> Element:
    """Return a world's <gui>, for a site between two opposite corners on the ground."""
    gui = Element("gui", fullscreen="false")
    _add_view(gui, low, high)
    for name in _WITHOUT_PANELS:
        _plugin(gui, name, {**_FLOATING, "width": 5, "height": 5})
    control = _in_bottom_corner(gui, "WorldControl", "left", width=180, height=72)
    for option in ("play_pause", "step", "start_paused", "use_event"):
        add(control, option, "true")
    statistics = _in_bottom_corner(gui, "WorldStats", "right", width=290, height=110)
    for option in ("sim_time", "real_time", "real_time_factor", "iterations"):
        add(statistics, option, "true")
    _add_toolbars(gui)
    for name in ("ComponentInspector", "EntityTree"):
        _plugin(gui, name, _DOCKED)
    return gui


def _add_view(gui: Element, low: NDArray[np.float64], high: NDArray[np.float64]) -> None:
    (x, y), (half_width, half_depth) = (low + high) / 2, (high - low) / 2 + _MARGIN
    # The site's near edge looks largest, so the whole site is in view once that edge is.
    nearer, lower = half_depth * math.cos(_PITCH), half_depth * math.sin(_PITCH)
    distance = nearer + max(half_width, lower * _WIDEST_VIEW) / math.tan(_FIELD_OF_VIEW / 2)
    position = x, y - distance * math.cos(_PITCH), distance * math.sin(_PITCH)

    view = _plugin(gui, "MinimalScene", _DOCKED, title=_VIEW)
    add(view, "engine", "ogre2")
    add(view, "scene", "scene")
    add(view, "ambient_light", (0.4, 0.4, 0.4))
    add(view, "background_color", (0.8, 0.8, 0.8))
    add(view, "camera_pose", (*position, 0, _PITCH, math.pi / 2))
    add(view, "horizontal_fov", math.degrees(_FIELD_OF_VIEW))
    clip = add(view, "camera_clip")  # Gazebo's own ends at 1 km
    add(clip, "near", max(0.1, distance / 1000))
    add(clip, "far", max(1000, 10 * distance))


def _add_toolbars(gui: Element) -> None:
    for row, tools in enumerate(_TOOLBAR_ROWS):
        left = 0
        for name, width in tools.items():
            place = {
                "x": left,
                "y": row * _TOOLBAR_HEIGHT,
                "width": width,
                "height": _TOOLBAR_HEIGHT,
            }
            _plugin(gui, name, {**_FLOATING, **place, "cardBackground": "#707070"})
            left += width


def _in_bottom_corner(gui: Element, name: str, side: str, width: int, height: int) -> Element:
    plugin = _plugin(gui, name, {**_FLOATING, "width": width, "height": height, "z": 1})
    anchors = add(plugin[0], "anchors", target=_VIEW)
    for edge in (side, "bottom"):
        add(anchors, "line", own=edge, target=edge)
    return plugin


def _plugin(gui: Element, name: str, properties: _Properties, title: str = "") -> Element:
    plugin = add(gui, "plugin", filename=name, name=title or name)
    card = add(plugin, "gz-gui")
    if title:
        add(card, "title", title)
    for key, value in properties.items():
        kind = {str: "string", bool: "bool", int: "double"}[type(value)]
        add(card, "property", str(value).lower(), key=key, type=kind)
    return plugin
