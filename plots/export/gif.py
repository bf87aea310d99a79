"""A GIF, a few frames at a time: the parts of a clip are encoded apart, and simply joined."""

import io
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray
from PIL import GifImagePlugin, Image

from solvers.common.errors import InputError

MOST_DOTS = 1920 * 1200
UNCHANGED = 255  # the transparent colour
EXACT = 127  # colours
END = b";"

Frame = tuple[bytes, int]  # a PNG, and the milliseconds for which it is shown


def pixels_of(png: bytes) -> NDArray[np.uint8]:
    try:
        with Image.open(io.BytesIO(png), formats=["PNG"]) as image:
            if image.width * image.height <= MOST_DOTS:
                return np.asarray(image.convert("RGB"))
    except (OSError, SyntaxError, ValueError, Image.DecompressionBombError):
        pass
    raise InputError("Each frame must be a PNG of at most 1920 × 1200 pixels.")


def gif_part(frames: Iterable[Frame], before: bytes | None = None, ends: bool = True) -> bytes:
    """`before` is the last PNG of the part before, if this is not the first."""
    return b"".join(_blocks(frames, None if before is None else pixels_of(before))) + END * ends


def _blocks(frames: Iterable[Frame], shown: NDArray[np.uint8] | None) -> Iterator[bytes]:
    for png, milliseconds in frames:
        pixels = pixels_of(png)
        if shown is None:
            blank = Image.new("P", pixels.shape[1::-1])
            blank.putpalette([255] * 3)
            yield from GifImagePlugin.getheader(blank, info={"loop": 0})[0]
            shown = ~pixels
        if shown.shape != pixels.shape:
            raise InputError("The frames must all be of one size.")
        patch, corner = _changes(shown, pixels)
        yield from GifImagePlugin.getdata(
            patch, corner, duration=milliseconds, transparency=UNCHANGED, disposal=1, include_color_table=True
        )
        shown = pixels


def _changes(shown: NDArray[np.uint8], pixels: NDArray[np.uint8]) -> tuple[Image.Image, tuple[int, int]]:
    """Only the pixels that change, in colours of their own. So the file is small, and what stands does not flicker."""
    differs = shown != pixels
    changed = differs[..., 0] | differs[..., 1] | differs[..., 2]
    if not changed.any():
        changed[0, 0] = True  # a frame cannot be empty
    rows, columns = np.flatnonzero(changed.any(axis=1)), np.flatnonzero(changed.any(axis=0))
    box = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
    indices = np.full(changed[box].shape, UNCHANGED, np.uint8)
    indices[changed[box]], palette = _reduced(pixels[box][changed[box]])
    patch = Image.fromarray(indices)
    patch.putpalette(palette.ljust(768, b"\0"))
    return patch, (int(columns[0]), int(rows[0]))


def _reduced(pixels: NDArray[np.uint8]) -> tuple[NDArray[np.uint8], bytes]:
    """Each pixel's place in a palette. The commonest colours are kept exactly, so paper stays white; all the others
    count alike, so a small mark keeps its hue."""
    codes = pixels.astype(np.uint32) @ np.array([1 << 16, 1 << 8, 1], np.uint32)
    distinct, which, counts = np.unique(codes, return_inverse=True, return_counts=True)
    order = np.argsort(-counts, kind="stable")
    colours = (distinct[order, None] >> [16, 8, 0]).astype(np.uint8)
    places, palette = np.arange(len(colours)), colours[:UNCHANGED].tobytes()
    if len(colours) > UNCHANGED:
        rare = Image.fromarray(colours[None, EXACT:]).quantize(UNCHANGED - EXACT, Image.Quantize.MAXCOVERAGE)
        places[EXACT:] = EXACT + np.asarray(rare, dtype=int)[0]
        palette = colours[:EXACT].tobytes() + bytes(rare.getpalette() or [])[: 3 * (UNCHANGED - EXACT)]
    return places[np.argsort(order)][which].astype(np.uint8), palette
