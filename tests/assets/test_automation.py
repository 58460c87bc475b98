from datetime import datetime
from zoneinfo import ZoneInfo

import dagster as dg

from pipeline.assets.serve import fail_abandoned_runs
from pipeline.common.workspace import Workspace
from pipeline.definitions import definitions
from tests.cli import query, runlife
from tests.run.short_job import LATE_ROW, REGISTER


def defined(root, settings):
    (root / "runlife.toml").write_text(settings)
    return definitions(Workspace(root))


def requests_on(defs, day):
    moment = datetime.fromisoformat(day).replace(hour=6, tzinfo=ZoneInfo("Asia/Kamchatka"))
    context = dg.build_schedule_context(
        scheduled_execution_time=moment, repository_def=defs.get_repository_def()
    )
    return defs.resolve_schedule_def("monthly").evaluate_tick(context).run_requests


def test_januarys_tick_closes_the_year_and_a_later_one_makes_up_missed_months(root):
    defs = defined(root, 'timezone = "Asia/Kamchatka"\n[schedule]\nday = 1')
    schedule = defs.resolve_schedule_def("monthly")
    assert (schedule.cron_schedule, schedule.execution_timezone) == ("0 6 1 * *", "Asia/Kamchatka")
    assert schedule.default_status == dg.DefaultScheduleStatus.RUNNING

    (request,) = requests_on(defs, "2025-01-01")
    assert defs.resolve_job_def("runlife").execute_in_process(request.run_config).success
    assert query(root, "select as_of::varchar from meta.build") == [("2024-12-31",)]
    written = sorted(path.name for path in (root / "reports").glob("*.pdf"))
    assert written == ["annual-2024-en.pdf", "monthly-2024-12-en.pdf"]
    later = [request.run_key for request in requests_on(defs, "2025-04-01")]
    assert later == ["2025-01", "2025-02", "2025-03"]


def test_the_sensor_waits_until_the_inbox_has_stopped_changing(root):
    defs = defined(root, "[schedule]\nwatch_inbox = true\nquiet_minutes = 0")
    cursor = None

    def asks_for_a_run():
        nonlocal cursor
        context = dg.build_sensor_context(cursor=cursor, definitions=defs)
        tick = defs.resolve_sensor_def("inbox").evaluate_tick(context)
        cursor = tick.cursor
        return bool(tick.run_requests)

    assert not asks_for_a_run()
    (root / "inbox" / "register.csv").write_text(REGISTER + LATE_ROW)
    assert [asks_for_a_run(), asks_for_a_run()] == [False, True]
    runlife("run", root)
    assert [asks_for_a_run(), asks_for_a_run()] == [False, False]


def test_a_run_cut_off_with_its_server_does_not_hold_up_the_queue(tmp_path):
    (tmp_path / "dagster.yaml").write_text("telemetry:\n  enabled: false\n")
    with dg.DagsterInstance.from_config(str(tmp_path)) as instance:
        for status in ("STARTED", "SUCCESS"):
            instance.add_run(dg.DagsterRun(status.lower(), status=dg.DagsterRunStatus(status)))
        fail_abandoned_runs(tmp_path)
        found = {run.job_name: run.status.value for run in instance.get_runs()}
    assert found == {"started": "FAILURE", "success": "SUCCESS"}


def test_a_path_that_dagster_would_cut_short_is_refused(root):
    answer = runlife("serve", root.rename(root.with_name("which?")))
    assert (answer.status, "Rename" in answer.err) == (1, True)
