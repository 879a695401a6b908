"""A Nav2 map: a YAML file, and the PGM or PNG image that it names."""

import io
import logging
import math
import os
import warnings
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

import numpy as np
from numpy.typing import NDArray
from PIL import Image, UnidentifiedImageError

from ...model import checks
from ...model.errors import InputError, located, quoted, suggestion
from ...model.travel.occupancy import MAX_CELLS, Mask, Occupancy
from ..readers.documents import MAP, read_document
from ..text.fields import Fields, as_list, as_number, as_numbers, as_text
from ..text.files import read_bytes

_MODES = ("trinary", "scale", "raw")
_UNMAPPED = 205  # the grey that Nav2 saves unknown cells in
_WANTED = {
    False: "map takes a Nav2 map's YAML, which names an image and its resolution; outlines to stay "
    "out of go under keepout",
    True: "a keep-out mask is a Nav2 map's YAML, which names an image and its resolution",
}
_log = logging.getLogger(__name__)


def load_map(path: Path) -> Occupancy:
    """Return the map as it would be heard from Nav2's map server. Unknown cells count as walls."""
    return Occupancy.from_percentages(*_load(path, is_mask=False))


def load_keepout(path: Path) -> Occupancy:
    """Return the mask of Nav2's keep-out filter."""
    return Occupancy.from_mask(*_load(path, is_mask=True))


def _load(path: Path, *, is_mask: bool) -> tuple[NDArray[np.int8], float, list[float]]:
    with located(path):
        fields = Fields("map", read_document(path, MAP, _WANTED[is_mask]), None)
        mode = fields.optional("mode", as_text, "trinary").lower()
        if mode not in _MODES:
            raise InputError(f"unknown mode {quoted(mode)}: {suggestion(mode, _MODES)}")
        negate = str(fields.raw("negate")).lower() if "negate" in fields else "0"
        if negate not in ("0", "1", "true", "false"):
            raise InputError(f"negate must be 0 or 1, not {quoted(negate)}")
        origin = _origin(fields, path)
        free_below, occupied_above = (
            fields.get(key, as_number) for key in ("free_thresh", "occupied_thresh")
        )
        if not 0 <= free_below <= occupied_above <= 1:
            raise InputError("the thresholds must keep 0 <= free_thresh <= occupied_thresh <= 1")
        image = _image(fields.get("image", as_text), path)
        with located(image):
            grey, opaque = _greys(read_bytes(image))
        percentages = _percentages(mode, negate in ("1", "true"), free_below, occupied_above)
        cells = percentages[grey]
        saved_as_usual = not is_mask and mode == "trinary" and negate in ("0", "false")
        if saved_as_usual and percentages[_UNMAPPED] == 0 and (grey == _UNMAPPED).any():
            _log.warning(
                "%s: a free_thresh of %g makes the grey of unmapped space free, so robots may be "
                "sent through it, as Nav2 would: set free_thresh: 0.196 to keep them out",
                path,
                free_below,
            )
        resolution = checks.positive("resolution", fields.get("resolution", as_number))
        if warning := yaw_warning(origin[2], grey.shape, resolution):
            _log.warning("%s: %s", path, warning)
        if mode != "raw":
            cells[~opaque] = -1
        return cells[::-1], resolution, origin


def yaw_warning(yaw: float, shape: Sequence[int], resolution: float) -> str:
    """Return the warning for a yaw that moves some cell by over half a cell, or else nothing.

    We turn a map by it, from a file as from a topic, and so does RViz. Nav2's map server passes it
    on, but its static layer, its keep-out filter and AMCL read only the origin's position.
    """
    shift = 2 * abs(math.sin(yaw / 2)) * math.hypot(*shape)
    if shift <= 0.5:
        return ""
    return (
        f"the origin's yaw of {yaw:g} rad turns the image here, but Nav2's costmaps and AMCL "
        f"ignore a yaw, so they lay its cells up to {shift * resolution:.2f} m elsewhere: to plan "
        "as Nav2 drives, set the yaw to 0, and turn the image itself if it must be turned"
    )


def _origin(fields: Fields, path: Path) -> list[float]:
    parts = fields.get("origin", as_list)
    if len(parts) != 3:
        raise InputError("origin must be [x, y, yaw]")
    if str(parts[2]).lower().lstrip("+-.") != "nan":
        return fields.get("origin", as_numbers)
    _log.warning("%s: the origin's yaw is %s, as map_saver can write it; 0 is used", path, parts[2])
    return [*as_numbers("origin", parts[:2]), 0.0]


def _image(name: str, path: Path) -> Path:
    """Return where the image is. A map that has been moved still names its old folder."""
    stated, beside = path.parent / name, path.parent / PureWindowsPath(name).name
    if os.path.exists(stated) or not os.path.isfile(beside):  # noqa: PTH110, PTH113 - these never raise
        return stated
    _log.warning("%s: there is no image at %s, so %s is used", path, quoted(name), beside)
    return beside


def _percentages(mode: str, negate: bool, free: float, occupied: float) -> NDArray[np.int8]:
    """Return the cell for each grey from 0 to 255. Like the server, it compares 32-bit floats."""
    greys = np.arange(256)
    if mode == "raw":
        return np.where(greys <= 100, greys, -1).astype(np.int8)
    low, high = np.float32(free), np.float32(occupied)
    shade = greys.astype(np.float32) / np.float32(255)
    level = shade if negate else np.float32(1) - shade
    with np.errstate(all="ignore"):
        scaled = np.floor((level - low) / np.float32(occupied - free) * np.float32(100) + 0.5)
    between = scaled if mode == "scale" else -1
    return np.where(level <= low, 0, np.where(level >= high, 100, between)).astype(np.int8)


def _greys(data: bytes) -> tuple[NDArray[np.uint8], Mask]:
    """Return each pixel's grey from 0 to 255, and whether it is opaque."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            image = Image.open(io.BytesIO(data), formats=("PPM", "PNG", "BMP"))
        if image.width * image.height > MAX_CELLS:
            raise InputError(
                f"{image.width} by {image.height} cells are past the limit of {MAX_CELLS:,}"
            )
        if image.mode.startswith("I"):
            grey = (np.asarray(image) // 257).astype(np.uint8)
            return grey, np.ones(grey.shape, dtype=bool)
        if image.mode == "L" and "transparency" not in image.info:  # as map_saver writes it
            return np.asarray(image), np.ones((image.height, image.width), dtype=bool)
        pixels = np.asarray(image.convert("RGBA"))
    except InputError:
        raise
    except Exception as error:  # Pillow's decoders raise many kinds
        reason = "" if isinstance(error, UnidentifiedImageError) else f": {error}"
        raise InputError(f"this is not a whole PGM, PNG or BMP image{reason}") from None
    # As the server's GraphicsMagick does: Rec. 601's weights, on 16 bits, and then cut to 8.
    luma = pixels[..., :3] @ (257 * np.array([299, 587, 114], dtype=np.uint32))
    return ((luma + 500) // 257_000).astype(np.uint8), pixels[..., 3] == 255
