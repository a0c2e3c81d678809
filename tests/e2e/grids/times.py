"""Compares dates with cftime's, over every calendar and many units."""

import itertools
import random
from datetime import timedelta

import cftime
import numpy as np
import xarray as xr
from checking import LATITUDE, LONGITUDE, Array, Tally, described, sampled, series, write

CALENDARS = ["standard", "gregorian", "proleptic_gregorian", "julian", "noleap", "365_day"]
CALENDARS += ["all_leap", "366_day", "360_day"]
STARTS = ["1850-01-01", "1-1-1 00:00:0.0", "1582-10-01 12:00", "2000-02-28T06:30:15Z"]
STARTS += ["1970-01-01 00:00:00 -06:00", "1900-3-1 0:0:0 +05:30", "2100-12-30 23:59:59"]
SECONDS = {"seconds": 1, "s": 1, "minutes": 60, "hours": 3600, "hr": 3600, "days": 86400}
DAY = 86400


def text_of(date: cftime.datetime) -> str:
    return str((date + timedelta(milliseconds=500)).isoformat(timespec="seconds"))


def compare(tally: Tally, rng: random.Random, unit: str, calendar: str, numbers: Array) -> None:
    steps = np.arange(len(numbers), dtype="f4")
    coordinates = {
        "time": ("time", numbers, {"units": unit, "calendar": calendar}),
        "lat": ("lat", [0.0, 1.0], LATITUDE),
        "lon": ("lon", [0.0, 1.0], LONGITUDE),
    }
    field = (("time", "lat", "lon"), steps[:, None, None] + np.zeros((2, 2), "f4"))
    path = write(xr.Dataset({"step": field}, coordinates), "times", "NETCDF4")
    dates = [text_of(date) for date in cftime.num2date(numbers, unit, calendar)]
    tally.equal((unit, calendar), described(path)["dimensions"][0]["values"], dates)
    step = rng.randrange(len(dates))
    tally.near((unit, calendar, dates[step]), sampled(path, 0, 0, f"--time={dates[step]}"), step)


def compare_ranges(tally: Tally) -> None:
    """Each yearly mean has bounds from December to December, which must not widen a range."""
    dates = np.arange(12) * 360.0 + 150
    time = {"units": "days since 1960-01-01", "calendar": "360_day", "bounds": "edges"}
    coordinates = {
        "time": ("time", dates, time),
        "lat": ("lat", [0.0, 1.0], LATITUDE),
        "lon": ("lon", [0.0, 1.0], LONGITUDE),
    }
    field = (("time", "lat", "lon"), np.arange(48.0).reshape(12, 2, 2) ** 2)
    edges = (("time", "nv"), dates[:, None] + [-180, 180])
    path = write(xr.Dataset({"t": field, "edges": edges}, coordinates), "years", "NETCDF4")
    cell = xr.load_dataset(path).t[:, 0, 0]
    for first, last in [
        ("1961", "1965"),
        ("1963", "1963"),
        ("1961-07", "1968-05"),
        ("1950", "1962-06"),
    ]:
        expected = cell.sel(time=slice(first, last))
        text = f"{first}..{last}"
        tally.near(text, series(path, 0, 0, "--series", f"--time={text}")["values"], expected)
        tally.near(text, sampled(path, 0, 0, f"--expr=t[{text}]"), expected.mean())


def main() -> None:
    tally = Tally()
    rng = random.Random(1)
    for calendar, start, _ in itertools.product(CALENDARS, STARTS, range(2)):
        unit, seconds = rng.choice(list(SECONDS.items()))
        earliest = 2 if start.startswith("1-") else -200_000
        days = [*range(2, 70), *rng.sample(range(earliest, 800_000), 100)]
        quarters = [0, 0] if seconds == DAY and rng.random() < 0.5 else [0, 1, 2, 3]
        moments = [day * DAY + rng.choice(quarters) * DAY // 4 for day in sorted(set(days))]
        kind = "i8" if all(own % seconds == 0 for own in moments) and rng.random() < 0.5 else "f8"
        numbers = (np.array(moments) / seconds).astype(kind)
        compare(tally, rng, f"{unit} since {start}", calendar, numbers)
    compare(tally, rng, "months since 1960-01-01", "360_day", np.arange(-30, 700) + 0.5)
    compare(tally, rng, "common_years since 1-01-01", "noleap", np.arange(0.0, 3000, 7))
    compare_ranges(tally)
    tally.finish()


if __name__ == "__main__":
    main()
