"""What the product says of a synthetic fleet, beside what its true records say."""

import pandas as pd

from tests.analysis.coverage.history import FIRST, LAST
from tests.ingest.support import Office
from tests.support import make, staged

DAY = pd.Timedelta(days=1)
# Each gives whether one test called a difference, or no row where that test was not made.
CLAIMS = {
    **{
        f"{index} against last year": f"""
            select verdict in ('better', 'worse') from marts.index_changes
            where level = 'company' and period_kind = 'year' and period_start = '2025-01-01'
                and index_name = '{index}' and p_value is not null"""
        for index in ("mtbf_days", "saifi", "availability")
    },
    "a field's MTBF": """
        select bool_or(versus_other_fields in ('better', 'worse')) from marts.index_changes
        where period_kind = 'year' and period_start = '2025-01-01' and index_name = 'mtbf_days'""",
    "the fields' lives": """
        select verdict = 'differ' from marts.life_comparisons where level = 'field'""",
    "trend": """
        select verdict in ('improving', 'worsening') from marts.failure_trend
        where level = 'company'""",
}


def built(case, folder):
    """Deliveries go through the inbox, as only the archive knows when a stop arrived."""
    if not case.deliveries:
        return staged(case.runs, case.acts, as_of=LAST.date())
    office = Office(folder)
    for day, runs in case.deliveries:
        office.deliver({f"register-{day:%Y%m}.csv": register_text(runs)})
    return office.build


def register_text(runs):
    table = runs.rename(columns={"stop_kind": "stop_reason"})
    return table.replace({"failure": "R=0", "planned": "ГТМ"}).to_csv(index=False)


def spans(build):
    return make(build, "marts.record_coverage").frame("from marts.record_coverage")


def is_called_complete(build):
    return bool(spans(build)["remedy"].isna().all())


def claims(build):
    make(build, "marts.index_changes", "marts.life_comparisons", "marts.failure_trend")
    said = {name: build.db.sql(query).fetchall() for name, query in CLAIMS.items()}
    return {name: bool(rows and rows[0][0]) for name, rows in said.items()}


def mtbf_ratio(case, build, since=FIRST):
    """The MTBF of the fields' covered months, over that of the true records on the same days.
    Where there are acts, they must cover the month too. None where no month is covered."""
    months = make(build, "marts.reliability_indices", "marts.record_coverage").frame(
        """select key as field, failures, operating_days,
               greatest(period_start::timestamp, observed_from) as since,
               least(period_start + interval 1 month, observed_until) as until
           from marts.reliability_indices join core.observation as o on o.field = key
           join marts.record_coverage as acts on acts.field = key and stream = 'acts'
           where level = 'field' and period_kind = 'month' and period_start >= ?
               and mtbf_status not in ('not_covered', 'stopped_only')
               and (? or since >= complete_from and until <= complete_to + 1)""",
        [since, case.acts.empty],
    )
    if not months["failures"].sum():
        return None
    tubing = case.true_acts[case.true_acts["component"] == "tubing"]
    runs = case.true_runs.merge(
        tubing[["well", "occurred_at"]], "left", left_on=["well", "stopped_at"],
        right_on=["well", "occurred_at"],
    ).merge(months, on="field")  # fmt: skip
    stop = runs["stopped_at"].fillna(LAST + DAY)
    ran = stop.clip(runs["since"], runs["until"]) - runs["started_at"].clip(
        runs["since"], runs["until"]
    )
    failed = (runs["stop_kind"] == "failure") & runs["occurred_at"].isna()
    failed &= stop.between(runs["since"], runs["until"], "left")
    failed &= stop - runs["started_at"] >= 2 * DAY
    given = months["operating_days"].sum() / months["failures"].sum()
    return given / ((ran / DAY).sum() / failed.sum())
