"""An entropy coder (rANS) for the atlas's tiles, which all share one model.

A vector tile is a sequence of varints, most of them steps along a line. A step resembles the one
before it, but a tile is too small to learn that from, so a general compressor gains little.
"Compression of the tiles" in data/README.md describes the format.
"""

import struct
from collections.abc import Iterator
from itertools import accumulate

# These match the constants in src/tiles/built_in/entropy.rs.
SYMBOLS = 36
CLASSES = 15
PRECISION = 14
MIN_STATE = 1 << 23

# For each context, where the range of each symbol starts, followed by the end of the last.
Model = list[list[int]]


def numbers_in(body: bytes) -> Iterator[int]:
    """The bytes as varints. The texts in a tile are ASCII, so each letter is a varint too."""
    number = 0
    shift = 0
    for byte in body:
        number |= (byte & 0x7F) << shift
        shift += 7
        if byte < 0x80:
            yield number
            number = 0
            shift = 0


def tokens(body: bytes) -> Iterator[tuple[int, int, int, int]]:
    """For each varint, its context, its symbol, and the count and value of its further bits."""
    context = 0
    for number in numbers_in(body):
        magnitude = (number + 1) // 2
        length = magnitude.bit_length()
        count = max(length - 1, 0)
        yield context, 2 * length - number % 2, count, magnitude % (1 << count)
        own_class = 2 * min(length, CLASSES // 2) - number % 2
        context = context % CLASSES * CLASSES + own_class


def fitted(bodies: list[bytes]) -> Model:
    """The model for these tiles. No symbol has an empty range, so none can have all of it."""
    counts = [[0] * SYMBOLS for _ in range(CLASSES**2)]
    for body in bodies:
        for context, symbol, _, _ in tokens(body):
            counts[context][symbol] += 1
    total = 1 << PRECISION
    model = []
    for row in counts:
        widths = [1 + count * (total - SYMBOLS) // max(sum(row), 1) for count in row]
        widths[row.index(max(row))] += total - sum(widths)
        model.append(list(accumulate(widths, initial=0)))
    return model


def encoded(body: bytes, model: Model) -> bytes:
    """One tile. rANS decodes in the opposite order, so the tile is encoded from its end."""
    state = MIN_STATE
    backwards = bytearray()
    for context, symbol, count, bits in reversed(list(tokens(body))):
        first, end = model[context][symbol : symbol + 2]
        for start, width, precision in (bits, 1, count), (first, end - first, PRECISION):
            while state >= (MIN_STATE >> precision << 8) * width:
                backwards.append(state & 0xFF)
                state >>= 8
            state = (state // width << precision) + state % width + start
    return struct.pack("<I", state) + backwards[::-1]


def with_model(bodies: list[bytes]) -> list[bytes]:
    """The encoded tiles, followed by their model. An empty tile stays empty."""
    model = fitted(bodies)
    table = b"".join(struct.pack(f"<{SYMBOLS + 1}H", *row) for row in model)
    return [*(encoded(body, model) if body else b"" for body in bodies), table]
