"""Files to staged rows. The history of the rows is worked out in `sql/raw/`."""

from pipeline.ingest import raw_tables, rejected
from pipeline.warehouse.build import Step

STEPS = [
    Step("read_inbox", makes=raw_tables.TABLES, reads=(), compute=raw_tables.read_inbox),
    Step(
        "set_aside_rejected_rows",
        makes=("raw.accepted_runs",),
        reads=("raw.files", "raw.rows", "raw.faults", "raw.measures", "raw.runs", "raw.row_fates"),
        compute=rejected.set_aside_rejected_rows,
    ),
]
