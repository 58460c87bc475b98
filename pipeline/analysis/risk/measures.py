"""The measures of `[risk]` as a table for the SQL that values them."""

import pyarrow as pa

from pipeline.analysis.taxonomy import CODES, Codes
from pipeline.common.errors import RunlifeError
from pipeline.common.messages import message
from pipeline.common.names import find_name
from pipeline.settings.risk import Measure
from pipeline.warehouse.database import FIELD_NAMES
from pipeline.warehouse.steps import WARN, Result, Warn, scalar, setting, step

_SCHEMA = pa.schema(
    {
        name: pa.float64() if declared.annotation is float else pa.string()
        for name, declared in Measure.model_fields.items()
        if name not in ("since", "wells")
    }
)


@step("work.measures")
def measures(
    planned: list[Measure] = setting("risk.measures"),
    codes: Codes = CODES,
    fields: list[str] = scalar(FIELD_NAMES),
    warn: Warn = WARN,
) -> Result:
    rows = [measure.model_dump() for measure in planned]
    for row in rows:
        for axis in ("component", "mode", "cause"):
            if row[axis] is not None and row[axis] not in codes[axis]:
                name, known = row["name"], ", ".join(codes[axis])
                raise RunlifeError(
                    message(
                        "analysis.measure_code", name=name, axis=axis, code=row[axis], codes=known
                    )
                )
        if row["field"] is not None:
            row["field"] = find_name(row["field"], fields) or row["field"]
            if row["field"] not in fields:
                name, known = row["name"], ", ".join(fields)
                warn(message("analysis.measure_field", name=name, field=row["field"], fields=known))
    return pa.Table.from_pylist([row for row in rows if not row["since"]], _SCHEMA)
