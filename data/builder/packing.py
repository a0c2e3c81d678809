"""The block container and the number encodings that the data files share.

"The layout that the files share" in data/README.md describes them.
"""

import struct
import zlib
from collections.abc import Iterable
from itertools import accumulate, pairwise

import deflate

BEST_LEVEL = 12


def deflated(columns: list[bytes]) -> bytes:
    """One raw deflate stream of the columns, by whichever of two ways gives the shorter one.

    zlib can start a new deflate block for each column, which then gets a Huffman code that suits
    its own values. libdeflate cannot, but searches harder for repeats.
    """
    stream = zlib.compressobj(9, wbits=-15, memLevel=9)
    parts = [stream.compress(c) + stream.flush(zlib.Z_BLOCK) for c in columns[:-1]]
    by_columns = b"".join([*parts, stream.compress(columns[-1]), stream.flush()])
    as_whole = bytes(deflate.deflate_compress(b"".join(columns), BEST_LEVEL))
    return min(by_columns, as_whole, key=len)


def gzipped(body: bytes) -> bytes:
    return bytes(deflate.gzip_compress(body, BEST_LEVEL))


def archive(blocks: list[list[bytes]]) -> bytes:
    """A file of blocks that are deflated separately. Each block is given as a list of columns."""
    return indexed([deflated(columns) for columns in blocks])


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
