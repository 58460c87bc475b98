"""The distinct values of the acts' columns for part, mode, cause and onset, with any answers."""

import re

import pyarrow as pa

from pipeline.ingest.questions import question_key
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import Result, arrow, row_dicts, step

_VALUES = """
    with cells as (
        unpivot (
            select
                act_row, row_id, source_file, source_sheet, source_row, acts.well, moment,
                component, mode, cause, onset, states_a_plan,
                coalesce(flag_kind, reason_kind, status_kind) as outcome
            from raw.act_rows as acts join raw.rows using (row_id)
        ) on component, mode, cause, onset into name axis value value
    ),
    latest as (
        select *, concat_ws(' | ', well, moment::date, replace(value, chr(10), ' ')) as sample
        from cells qualify row_id = max(row_id) over (partition by act_row, axis)
    )
    select
        axis, value, count(*) as acts, list(distinct source_file) as files,
        min(row_id) as first_row, arg_min(source_file, row_id) as file,
        arg_min(source_sheet, row_id) as sheet,
        arg_min({'row': source_row, 'cells': sample}, row_id, 3) as samples
    from latest
    where (outcome = 'planned' or states_a_plan) is not true
    group by all"""
# The points of a code such as `1.12` count.
_BETWEEN_FIGURES = re.compile(r"(?<=\d)\W+(?=\d)")


@step("raw.stated_values")
def stated_values(
    values: pa.Table = arrow(_VALUES), answers: list[Row] = row_dicts("from raw.answers")
) -> Result:
    """An answer about a value holds in every file, and in every spelling of the value."""
    choices = {row["question_key"]: row["choice"] for row in answers}
    keys = [
        question_key(axis, _BETWEEN_FIGURES.sub("#", value))
        for axis, value in zip(values["axis"].to_pylist(), values["value"].to_pylist(), strict=True)
    ]
    values = values.append_column("question_key", pa.array(keys, pa.string()))
    return values.append_column("answer", pa.array(map(choices.get, keys), pa.string()))
