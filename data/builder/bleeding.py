"""Replaces the sea in the relief image with colours that bleed out from the land.

mapglass paints vector water over the relief. The two coasts never match exactly, so any blue left
in the relief would show as a fringe on the land.
"""

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageChops, ImageDraw, ImageFilter
from shapely.geometry import Polygon

# The flat green that the sea becomes far from land.
NEUTRAL = (150, 175, 155)
# Colours spread about 2**HALVINGS pixels before they have faded to NEUTRAL.
HALVINGS = 5


def land_mask(world: Image.Image, land: list[Polygon]) -> Image.Image:
    """A mask that is white where a pixel is certain to have no sea mixed into it."""
    mask = Image.new("L", world.size)
    draw = ImageDraw.Draw(mask)
    scale = world.width / 360
    # The biggest go first, so that a hole does not erase the islands in it.
    for polygon in sorted(land, key=lambda part: -part.area):
        for index, ring in enumerate([polygon.exterior, *polygon.interiors]):
            points = (np.asarray(ring.coords) * (1, -1) + (180, 90)) * scale
            draw.polygon(points.ravel().tolist(), fill=0 if index else 255)
    # The picture's coast is not quite the polygons', so blue near a coast counts as sea too.
    red, green, blue = world.split()
    bluish = ImageChops.darker(
        ImageChops.subtract(green, red).point(lambda excess: 255 * (excess > 9)),
        ImageChops.subtract(blue, green).point(lambda excess: 255 * (excess > 6)),
    )
    coastal = mask.filter(ImageFilter.BoxBlur(6)).point(lambda share: 255 * (share < 255))
    mask = ImageChops.subtract(mask, ImageChops.darker(bluish, coastal))
    # Shrink the land by two more pixels.
    return mask.filter(ImageFilter.BoxBlur(2)).point(lambda share: 255 * (share == 255))


def spread(
    weighted: NDArray[np.float32], weight: NDArray[np.float32], halvings: int
) -> NDArray[np.float32]:
    """Fills the gaps in one colour band from ever smaller copies of it (the push-pull method).

    `weight` is 1 on land and 0 at sea, and `weighted` is the band multiplied by it. What is still
    empty after the last halving stays 0.
    """
    if not halvings:
        return weighted
    half = [np.asarray(Image.fromarray(plane).reduce(2)) for plane in (weighted, weight)]
    # A coarse pixel that is partly land counts for more, which pushes the colour outward.
    gain = 1 / np.maximum(half[1], 0.2)
    coarse = Image.fromarray(spread(half[0] * gain, half[1] * gain, halvings - 1))
    height, width = weight.shape
    box = (0, 0, width / 2, height / 2)
    filler = np.asarray(coarse.resize((width, height), Image.Resampling.BILINEAR, box))
    return np.asarray(weighted + (1 - weight) * filler, np.float32)


def without_sea(world: Image.Image, land: list[Polygon]) -> Image.Image:
    """The relief image with land colours in place of its sea."""
    margin = 4 << HALVINGS

    def padded(band: Image.Image) -> NDArray[np.float32]:
        """The band continued past the date line, so that colours spread across that line."""
        return np.pad(np.asarray(band, np.float32), ((0, 0), (margin, margin)), mode="wrap")

    weight = padded(land_mask(world, land)) / np.float32(255)
    bands = []
    for band, neutral in zip(world.split(), NEUTRAL, strict=True):
        filled = spread((padded(band) - np.float32(neutral)) * weight, weight, HALVINGS) + neutral
        bands.append(Image.fromarray(filled[:, margin:-margin].round().astype(np.uint8)))
    return Image.merge("RGB", bands)
