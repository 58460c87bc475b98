from tests.support import make, rows, staged


def test_the_census_sorts_each_years_runs_by_how_they_stood_at_its_end():
    def run(well, started, stopped=None, **more):
        return {"well": well, "started_at": started, "stopped_at": stopped} | more

    runs = [
        run("1", "2023-05-01", "2023-11-01"),
        run("1", "2023-11-10", "2025-02-01"),
        run("1", "2025-02-10", "2025-02-11"),
        run("2", "2024-03-01", "2025-04-01", stop_kind="planned"),
        run("3", "2025-01-01", "2025-06-01"),
        run("4", "2025-01-01", "2025-07-01", stop_kind="unknown"),
        run("1", "2025-08-01", field="G"),
    ]
    acts = [{"well": "3", "occurred_at": "2025-06-01", "component": "tubing"}]
    build = staged(runs, acts, as_of="2025-12-31", settings={"observation_start": "2024-01-01"})
    query = "select * exclude (level) from marts.fleet_census order by year, key"
    assert [tuple(row.values()) for row in rows(make(build, "marts.fleet_census"), query)] == [
        # year, key, fields, wells, runs; counted, under 48 h, not ESP, planned, running; assumed
        (2024, "F", 1, 2, 2, 0, 0, 0, 0, 2, 0),
        (2024, "all", 1, 2, 2, 0, 0, 0, 0, 2, 0),
        (2025, "F", 1, 4, 5, 2, 1, 1, 1, 0, 1),
        (2025, "G", 1, 1, 1, 0, 0, 0, 0, 1, 0),
        (2025, "all", 2, 5, 6, 2, 1, 1, 1, 1, 1),
    ]


def test_the_input_totals_leave_out_withdrawn_files():
    build = staged([{"started_at": "2025-01-01"}])
    counts = {
        "rows_read": 12,
        "rows_kept": 6,
        "rows_rejected": 2,
        "rows_duplicate": 3,
        "rows_not_data": 1,
    }
    files = [counts | {"status": status} for status in ("loaded", "loaded", "withdrawn")]
    build.store("meta.source_files", [*files, {"status": "refused"}])
    (totals,) = rows(make(build, "marts.input_totals"), "from marts.input_totals")
    assert list(totals.values()) == [2, 1, 24, 12, 4, 6, 2, 0.25]
