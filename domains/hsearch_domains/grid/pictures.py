"""Reads maps from PNG pictures, in which a pixel is a cell."""

import os
import struct
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hsearch import InputError, Source
from hsearch_domains.grid.terrain import Terrain, check_size

_SIGNATURE = b"\x89PNG\r\n\x1a\n"


def is_picture(path: Path) -> bool:
    return _header(path).startswith(_SIGNATURE)


def read(path: Path, wall: int | None) -> Terrain:
    """Returns the map in a picture. Dark pixels are walls, or light ones if `wall` is 1."""
    try:
        check_size(*struct.unpack(">II", _header(path)[16:]))
        light = _light_pixels(path)
    except InputError as error:
        raise Source(path).error(error) from None
    except (OSError, SyntaxError, ValueError, struct.error) as error:  # what Pillow raises
        raise Source(path).error(f"the picture is damaged: {error}") from None
    free = ~light if wall == 1 else light
    if not free.any():
        raise Source(path).error(f"every pixel is {'light' if wall == 1 else 'dark'}, and so a wall")
    return Terrain(free.astype(np.uint8))


def _header(path: Path) -> bytes:
    """Returns a file's first 24 bytes, which in a PNG file hold its signature, width and height."""
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):  # a pipe can be read only once
        return b""
    with path.open("rb") as file:
        return file.read(24)


def _light_pixels(path: Path) -> NDArray[np.bool_]:
    """Returns which pixels are light. Transparent ones are, as if the picture lay on white paper."""
    try:
        from PIL import Image, PngImagePlugin
    except ImportError:
        raise InputError("reading a picture needs Pillow: pip install 'hsearch[pictures]'") from None
    with PngImagePlugin.PngImageFile(path) as picture:
        check_size(*picture.size)
        if picture.mode.startswith("I"):  # 16 bits of grey, which `convert` would clip
            grey = np.asarray(picture)
            return (grey >= 1 << 15) | (grey == picture.info.get("transparency", -1))
        shades, paper = picture.convert("RGBA").convert("LA"), Image.new("L", picture.size, 255)
        paper.paste(shades.getchannel("L"), mask=shades.getchannel("A"))
        return np.asarray(paper) >= 128
