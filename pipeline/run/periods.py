"""Which year and which months a run reports on."""

import calendar
import re
from datetime import date, datetime, timedelta
from pathlib import Path

_BRIEF = re.compile(r"monthly-(\d{4})-(\d\d)-\w\w\.pdf")
_MOST_MONTHS_MADE_UP = 12


def month_end(year: int, month: int) -> date:
    return date(year, month, calendar.monthrange(year, month)[1])


def parse_month(text: str) -> date:
    """The last day of the month written as YYYY-MM."""
    first = datetime.strptime(text, "%Y-%m")
    return month_end(first.year, first.month)


def end_of_month_before(day: date) -> date:
    return day.replace(day=1) - timedelta(days=1)


def year_to_report(observation_start: date, as_of: date) -> int:
    """The latest complete year in the data, else the current one."""
    latest = (as_of + timedelta(days=1)).year - 1
    return latest if observation_start <= date(latest, 1, 1) else as_of.year


def months_to_close(today: date, reports: Path) -> list[date]:
    """The last days of the month just ended, and of those missed since the latest brief."""
    found = (_BRIEF.fullmatch(path.name) for path in reports.glob("monthly-*.pdf"))
    briefed = {(int(name[1]), int(name[2])) for name in found if name}
    months = [end_of_month_before(today)]
    while len(months) < _MOST_MONTHS_MADE_UP:
        earlier = end_of_month_before(months[0])
        period = (earlier.year, earlier.month)
        if period in briefed or not any(done < period for done in briefed):
            break
        months.insert(0, earlier)
    return months
