"""Compares the classes in mapglass's legend with mapclassify's, over many kinds of data."""

import re
import subprocess
import sys
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import mapclassify
import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]
METHODS = ("equal", "quantile", "natural", "log")


def datasets() -> Iterator[tuple[str, Values]]:
    random = np.random.default_rng(31)
    yield "uniform", random.uniform(0, 100, 300)
    yield "few", random.uniform(-5, 5, 14)
    yield "skewed", random.lognormal(8, 2, 300)
    yield "signed", random.normal(0, 30, 300)
    yield "counts", random.poisson(6, 300).astype(float)
    yield "tenths", random.integers(0, 31, 300) / 10
    yield "zeros", np.concatenate([np.zeros(150), random.exponential(3, 150)])
    yield "tiny", random.uniform(1e-9, 5e-8, 200)
    yield "huge", random.uniform(1e15, 9e17, 200)
    yield "offset", 2000 + random.uniform(0, 1, 200)
    yield "outlier", np.append(random.normal(10, 1, 200), 1e4)
    yield "many", random.gamma(2, 50, 5000)


def reference_bins(values: Values, method: str, count: int) -> Values:
    if method == "equal":
        return np.array(mapclassify.EqualInterval(values, count).bins)
    if method == "quantile":
        return np.array(mapclassify.Quantiles(values, count).bins)
    if method == "natural":
        return np.array(mapclassify.FisherJenks(values, count).bins)
    logarithms = np.log(values[values > 0])
    return np.array(np.exp(mapclassify.EqualInterval(logarithms, count).bins))


def reference_classes(values: Values, method: str, count: int) -> NDArray[np.int64]:
    """A bin that misses a value only by a float's last digits is taken to be that value."""
    bins = reference_bins(values, method, count)
    nearest = values[np.abs(values[:, None] - bins).argmin(axis=0)]
    bins = np.unique(np.where(np.isclose(nearest, bins, rtol=1e-12, atol=0), nearest, bins))
    return np.array(mapclassify.UserDefined(values, bins).yb)


def spread(values: Values, classes: NDArray[np.int64]) -> float:
    return float(sum(np.var(values[classes == c]) * np.sum(classes == c) for c in set(classes)))


def legend_limits(path: Path, method: str, count: int) -> list[float]:
    options = f"--color-by v --classify {method} --classes {count} --labels off --size 100x30"
    command = [sys.argv[1], "render", str(path), "--source", "builtin", *options.split()]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    text = re.sub(r"\x1b\[[0-9;]*m", "", printed)
    return [float(n.replace(",", "")) for n in re.findall(r"(?:≤|–|\d to) ([-\d.,e]+)", text)]


def compare(case: tuple[str, Values, str, int]) -> str | None:
    name, values, method, count = case
    limits = legend_limits(Path(f"{name}.csv"), method, count)
    ours = np.searchsorted(limits, values, side="left")
    theirs = reference_classes(values, method, count)
    # Two divisions can be equally good, and mapclassify's sums lose digits that ours keep.
    is_as_good = method == "natural" and spread(values, ours) <= spread(values, theirs) * (1 + 1e-9)
    if np.array_equal(ours, theirs):
        return None
    if is_as_good and len(limits) == count - 1:
        print(f"as good: {name} {method} {count}")
        return None
    return f"{name} {method} {count}: {limits} and {reference_bins(values, method, count)}"


def main() -> None:
    warnings.simplefilter("ignore")
    cases = []
    for name, values in datasets():
        rows = (f"49.5,10.5,{float(value)!r}" for value in values)
        Path(f"{name}.csv").write_text("\n".join(["lat,lon,v", "49,10,", *rows]))
        # Without numba, mapclassify needs minutes for the natural breaks of many values.
        methods = [method for method in METHODS if method != "natural" or len(values) < 1000]
        cases += [(name, values, method, count) for method in methods for count in (2, 5, 7, 12)]
    with ThreadPoolExecutor(2) as pool:
        faults = [fault for fault in pool.map(compare, cases) if fault]
    print(f"{len(cases) - len(faults)} of {len(cases)} agree")
    if faults:
        sys.exit("\n".join(faults))


main()
