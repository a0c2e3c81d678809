"""The container and the number coding that the data files share."""

import struct
import zlib
from collections.abc import Iterable
from itertools import accumulate, pairwise


def deflated(columns: list[bytes]) -> bytes:
    """One deflate stream, in which each column gets a Huffman code of its own."""
    stream = zlib.compressobj(9, wbits=-15, memLevel=9)
    parts = [stream.compress(c) + stream.flush(zlib.Z_BLOCK) for c in columns[:-1]]
    return b"".join([*parts, stream.compress(columns[-1]), stream.flush()])


def archive(blocks: list[list[bytes]]) -> bytes:
    """Blocks that can be read one at a time, behind a table of their offsets."""
    return indexed([deflated(columns) for columns in blocks])


def indexed(packed: list[bytes]) -> bytes:
    """The pieces behind one offset for each and one for the end."""
    offsets = accumulate(map(len, packed), initial=4 * (len(packed) + 1))
    return b"".join([*(struct.pack("<I", offset) for offset in offsets), *packed])


def varints(numbers: Iterable[int]) -> bytes:
    coded = bytearray()
    for number in numbers:
        while number >= 0x80:
            coded.append(number & 0x7F | 0x80)
            number >>= 7
        coded.append(number)
    return bytes(coded)


def signed(numbers: Iterable[int]) -> bytes:
    return varints(2 * n if n >= 0 else -2 * n - 1 for n in numbers)


def deltas(numbers: Iterable[int]) -> bytes:
    return signed(after - before for before, after in pairwise([0, *numbers]))


def lines(texts: Iterable[str]) -> bytes:
    return "".join(f"{text}\n" for text in texts).encode()
