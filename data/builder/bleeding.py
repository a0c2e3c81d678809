"""Paints land colours over the relief's sea, so that no blue shows beside a vector coast."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageChops, ImageDraw, ImageFilter
from shapely.geometry import Polygon

NEUTRAL = (150, 175, 155)
# Colours spread about 2 to this power pixels before they have faded to neutral.
HALVINGS = 5


def land_mask(world: Image.Image, land: list[Polygon]) -> Image.Image:
    """White where a pixel surely has no sea mixed into it."""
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
    return mask.filter(ImageFilter.BoxBlur(2)).point(lambda share: 255 * (share == 255))


def spread(
    weighted: NDArray[np.float32], weight: NDArray[np.float32], halvings: int
) -> NDArray[np.float32]:
    """Fills what has no weight from ever coarser copies, and in the end with zero."""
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
    margin = 4 << HALVINGS

    def around(band: Image.Image) -> NDArray[np.float32]:
        """Continued past the date line, so that colours spread across it."""
        return np.pad(np.asarray(band, np.float32), ((0, 0), (margin, margin)), mode="wrap")

    weight = around(land_mask(world, land)) / np.float32(255)
    bands = []
    for band, neutral in zip(world.split(), NEUTRAL, strict=True):
        filled = spread((around(band) - np.float32(neutral)) * weight, weight, HALVINGS) + neutral
        bands.append(Image.fromarray(filled[:, margin:-margin].round().astype(np.uint8)))
    return Image.merge("RGB", bands)
