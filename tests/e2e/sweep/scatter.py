"""Makes many small shapes and fills their rows, for the files that `binary.rs` reads."""

import random
import re

# There are enough rows for an index of several levels, and for a file that is read by view.
ROW_COUNT = 300
PADDING_BYTES = 480
NUMBER = r"-?[\d.]+"


def scattered(shapes: list[str], scale: float = 0.05) -> list[str]:
    """Repeats the shapes, which are WKT near 46°N 7°E, smaller and at random places."""
    chance = random.Random(1)

    def moved(shape: str) -> str:
        lon = chance.uniform(6, 11)
        lat = chance.uniform(45, 50)

        def vertex(match: re.Match[str]) -> str:
            x = lon + (float(match[2]) - 7) * scale
            y = lat + (float(match[3]) - 46) * scale
            return f"{match[1]}{x:.7f} {y:.7f}"

        return re.sub(f"([(,])({NUMBER}) ({NUMBER})", vertex, shape)

    return [moved(shapes[row % len(shapes)]) for row in range(ROW_COUNT)]


def padding(row: int) -> str:
    """A text that no codec can shrink to less than half its length."""
    return random.Random(row).randbytes(PADDING_BYTES).hex()
