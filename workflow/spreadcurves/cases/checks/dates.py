"""Check the dates that were read against the rest of the file, and mend them where its evidence is decisive."""

import datetime
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Array, Dates
from ...errors import InputError, counted, warn
from ..formats.sheet import Sheet
from ..layout.dates import BUDDHIST_YEARS, TIME
from ..layout.timing import Timing
from ..options import Reading, line
from .other_dates import agree_with_other_columns, calendar_columns
from .swapped_dates import unswapped

_EVENING = 21 * 60  # minutes; a whole hour from then on, in UTC, is midnight somewhere to the east
_NEAR_MIDNIGHT = 3 * 60
_STRAY_SHARE, _ONE_STRAY_SHARE = 0.02, 0.15  # of the rows
_STRAY_DAYS, _CERTAINLY_STRAY_DAYS = 60, 300


def checked_dates(sheet: Sheet, when: Timing, reading: Reading) -> Timing:
    """Return the periods as the whole file shows them to be. Every change gets a warning or a line in the account."""
    _warn_of_era(sheet, when)
    if when.across_new_year is not None and when.across_new_year.any():
        row = when.across_new_year.argmax()
        warn(
            f"{_place(sheet, when, row)}: this week lies at the turn of the year, and is listed under the other year. "
            f"It is read as the week to {when.last[row]}. Correct its year if that is wrong."
        )
    if when.first is None and len(when.columns) == 1:
        when = replace(when, last=_local_dates(sheet, when, reading))
        when = replace(when, last=_swapped_back(sheet, when))
        when = agree_with_other_columns(sheet, when, reading)
    if when.columns:
        when = replace(when, agreeing=(*when.agreeing, *calendar_columns(sheet, when)))
    _check_ends(sheet, when, reading)
    return when


def _place(sheet: Sheet, when: Timing, row: int | np.integer) -> str:
    if not when.columns:
        return f"{sheet.source}, line {sheet.header_line}"
    cells = "-".join(sheet.cells[when.columns].iloc[row])
    return f"{sheet.source}, line {sheet.cells.index[row]}, {cells!r}"


def _warn_of_era(sheet: Sheet, when: Timing) -> None:
    texts = sheet.cells[when.columns[0]].cat.categories if when.columns else sheet.cells.columns
    for text in texts:
        is_day_number = re.fullmatch(r"\d{5}(\.\d+)?", text)
        year = re.search(r"(?<![\d.:+])\d{4}|(?<=\.)\d{4}$", text)
        if year and int(year[0]) in BUDDHIST_YEARS and not is_day_number:
            warn(f"{sheet.source}: {year[0]} is read as a year of the Buddhist era. Correct the years if it is not.")
            return


def _local_dates(sheet: Sheet, when: Timing, reading: Reading) -> Dates:
    """Return each timestamp's date in `time_zone`; or, where the stamps lie around midnight, the day they stand for."""
    cells = sheet.cells[when.columns[0]]
    times = [TIME.search(text) for text in cells.cat.categories]
    if not any(times):
        return when.last
    codes = cells.cat.codes.to_numpy()
    minutes = np.array([_minutes(time) for time in times])
    zones = [time["zone"] if time else None for time in times]
    if reading.time_zone:
        utc = when.last + (minutes - [_offset(zone) for zone in zones]).astype("timedelta64[m]")[codes]
        local = pd.DatetimeIndex(utc, tz="UTC").tz_convert(reading.time_zone).tz_localize(None)
        has_time = np.array([bool(time) for time in times])[codes]
        return np.where(has_time, local.to_numpy().astype("datetime64[D]"), when.last)

    evening = minutes >= _EVENING
    if not evening.any() or not (evening | (minutes < _NEAR_MIDNIGHT)).all():
        return when.last
    in_utc = all(zone and not _offset(zone) for zone in zones)
    is_midnight_elsewhere = not (minutes % 30).any() and (in_utc or len(set(minutes)) > 1)
    if evening.all() and not is_midnight_elsewhere:
        return when.last
    close_the_day = not is_midnight_elsewhere and evening[codes].mean() >= 0.5
    dates = when.last + (evening.astype(int) - close_the_day)[codes]
    row = (dates != when.last).argmax()
    warn(
        f"{_place(sheet, when, row)}: the times lie around midnight, perhaps in another time zone, so this row is "
        f"read as {dates[row]}. Set `time_zone` to the zone of the reports, or keep the dates as they are written "
        f"with {line('time_zone', 'UTC')}."
    )
    return np.asarray(dates)


def _minutes(time: re.Match[str] | None) -> int:
    if not time:
        return 0
    hour = int(time["hour"]) % 12 + 12 * (time["half"].lower() == "pm") if time["half"] else int(time["hour"])
    return 60 * hour + int(time["minute"])


def _offset(zone: str | None) -> int:
    """Return a zone's minutes east of UTC."""
    found = re.fullmatch(r"([+-])(\d\d):?(\d*)", zone or "")
    return int(f"{found[1]}1") * (60 * int(found[2]) + int(found[3] or 0)) if found else 0


def _swapped_back(sheet: Sheet, when: Timing) -> Dates:
    dates = unswapped(when.last)
    if (changed := dates != when.last).any():
        warn(
            f"{_place(sheet, when, changed.argmax())}: the day and month seem to have changed places in "
            f"{counted(changed.sum(), 'row')}, so this one is read as {dates[changed.argmax()]}. Export the file again "
            "with its dates as text."
        )
    return dates


def _check_ends(sheet: Sheet, when: Timing, reading: Reading) -> None:
    """Ask about a few dates far from all others, and warn of dates in the future. `start` and `end` settle both."""
    rows = pd.Series(when.last).value_counts().sort_index()
    dates = rows.index.to_numpy().astype("datetime64[D]")
    gaps = np.diff(dates).astype(int)
    far = gaps >= max(_STRAY_DAYS, 10 * np.quantile(gaps, 0.9, method="lower")) if len(gaps) > 3 else gaps < 0

    def few_beyond(rows_by_date: Array) -> Array:
        """One wrong date, such as a spreadsheet's day 0, may stand in more rows than several would."""
        beyond = rows_by_date.cumsum()[:-1]
        shares = np.where(np.arange(len(beyond)) == 0, _ONE_STRAY_SHARE, _STRAY_SHARE)
        return np.asarray(beyond <= np.maximum(shares * len(when.last), 1))

    late = np.flatnonzero(far & few_beyond(rows.to_numpy()[::-1])[::-1])
    early = np.flatnonzero(far & few_beyond(rows.to_numpy()))
    if len(late) and not reading.end:
        _question(sheet, when, "end", stray=dates[late[0] + 1], nearest=dates[late[0]], furthest=dates[-1])
    if len(early) and not reading.start:
        _question(sheet, when, "start", stray=dates[early[-1]], nearest=dates[early[-1] + 1], furthest=dates[0])
    if not reading.end and when.earliest.max() > np.datetime64(datetime.date.today()) + 31:
        warn(
            f"{_place(sheet, when, when.earliest.argmax())}: this date lies in the future. Correct the dates, or set "
            "`end` to the last one that has data."
        )


def _question(
    sheet: Sheet, when: Timing, setting: str, stray: np.datetime64, nearest: np.datetime64, furthest: np.datetime64
) -> None:
    days = abs((stray - nearest).astype(int))
    message = (
        f"{_place(sheet, when, (when.last == stray).argmax())}: {stray} lies {days:,} days from the other dates. "
        f"Correct it, leave it out with {line(setting, str(nearest))}, or keep it with {line(setting, str(furthest))}."
    )
    if days >= _CERTAINLY_STRAY_DAYS:
        raise InputError(message)
    warn(message)
