"""The workbooks that go back to the engineer, and the end of a run that has no runs to go on."""

from pipeline.common.errors import RunlifeError
from pipeline.common.messages import joined, message
from pipeline.common.workspace import Workspace
from pipeline.ingest import question_lines, question_workbook, rejected
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import WARN, WORKSPACE, Result, Warn, row_dicts, scalar, setting, step

_ACCEPTED = "from raw.merged_runs where issue is null"
_COMMONEST_REASONS = """
    select
        count(*) as count, arg_min(source_file, row_id) as file, arg_min(source_row, row_id) as row,
        min(reason) as reason
    from raw.row_dispositions where disposition = 'rejected'
    group by issue order by count desc, issue limit 10"""
_REFUSED = """
    select source_file as file, reason from raw.files where status = 'refused'
    order by all limit 10"""
_IDLE = f"""
    select count(*) as count, arg_min(well, run_id) as well, arg_min(source_file, run_id) as file
    {_ACCEPTED} and adjustment = 'stop_from_idle_well' having count > 0"""
_OTHER_KINDS = """
    select distinct source_file as file, kind from meta.source_sheets
    where kind not in ('register', 'combined') order by all limit 10"""


@step("raw.accepted_runs")
def accept_runs(
    accepted: int = scalar(f"select count(*) {_ACCEPTED}"),
    rejected_rows: list[Row] = rejected.REJECTED_ROWS,
    questions: list[Row] = row_dicts("from meta.questions order by position"),
    refused: list[Row] = row_dicts(_REFUSED),
    other_kinds: list[Row] = row_dicts(_OTHER_KINDS),
    reasons: list[Row] = row_dicts(_COMMONEST_REASONS),
    idle: list[Row] = row_dicts(_IDLE),
    workspace: Workspace = WORKSPACE,
    language: str = setting("language"),
    warn: Warn = WARN,
) -> Result:
    """The workbooks are written at once, as they are needed most when nothing can be published."""
    for name, write, rows in (
        (rejected.WORKBOOK_NAME, rejected.write_rejected, rejected_rows),
        (question_lines.WORKBOOK_NAME, question_workbook.write_questions, questions),
    ):
        path = workspace.reports / name
        try:
            write(path, rows, language) if rows else path.unlink(missing_ok=True)
        except PermissionError:
            warn(message("reading.workbook_is_open", path=path))
    for row in idle:
        warn(message("reading.idle_runs", **row))
    if not accepted:
        causes = (
            *(message("reading.was_refused", **row) for row in refused),
            *(
                message(
                    "reading.is_no_register", file=row["file"], kind=message(f"kind.{row['kind']}")
                )
                for row in other_kinds
            ),
            *(message("reading.were_rejected", **row) for row in reasons),
        )
        no_runs = message("reading.no_runs", inbox=workspace.inbox)
        raise RunlifeError(joined([no_runs, *causes], "\n  - "))
    return _ACCEPTED
