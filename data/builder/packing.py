"""The block container and the number encodings that the data files share.

"The layout that the files share" in data/README.md describes them.
"""

import struct
from collections.abc import Iterable
from itertools import accumulate, pairwise

import brotli

# The base-2 logarithm of the smallest window that Brotli allows.
MIN_WINDOW_BITS = 10


def compressed(columns: list[bytes]) -> bytes:
    """One Brotli stream of the columns, by whichever of two ways gives the shorter one.

    A flush after each column gives the column Huffman codes that suit its own values, but in a
    small block those codes cost more than they save. The window is no larger than the block needs,
    because the decoder allocates all of it.
    """
    whole = b"".join(columns)
    window_bits = max(len(whole).bit_length(), MIN_WINDOW_BITS)
    stream = brotli.Compressor(lgwin=window_bits)
    parts = [stream.process(column) + stream.flush() for column in columns[:-1]]
    by_columns = b"".join([*parts, stream.process(columns[-1]), stream.finish()])
    as_whole = bytes(brotli.compress(whole, lgwin=window_bits))
    return min(by_columns, as_whole, key=len)


def archive(blocks: list[list[bytes]]) -> bytes:
    """A file of blocks that are compressed separately. Each block is given as a list of columns."""
    return indexed([compressed(columns) for columns in blocks])


def indexed(packed: list[bytes]) -> bytes:
    """The pieces, preceded by a 32-bit offset for each piece and one for the end."""
    offsets = accumulate(map(len, packed), initial=4 * (len(packed) + 1))
    return b"".join([*(struct.pack("<I", offset) for offset in offsets), *packed])


def varints(numbers: Iterable[int]) -> bytes:
    """Unsigned numbers, with seven bits in each byte and the lowest bits first."""
    coded = bytearray()
    for number in numbers:
        while number >= 0x80:
            coded.append(number & 0x7F | 0x80)
            number >>= 7
        coded.append(number)
    return bytes(coded)


def signed(numbers: Iterable[int]) -> bytes:
    """Signed numbers as varints, with the sign in the lowest bit (zigzag encoding)."""
    return varints(2 * n if n >= 0 else -2 * n - 1 for n in numbers)


def deltas(numbers: Iterable[int]) -> bytes:
    """Each number as its signed difference from the previous one, starting from 0."""
    return signed(after - before for before, after in pairwise([0, *numbers]))


def lines(texts: Iterable[str]) -> bytes:
    return "".join(f"{text}\n" for text in texts).encode()
