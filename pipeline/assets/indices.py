"""What the indices and risks need beside their SQL."""

from pipeline.analysis.indices import bounds, changes, comparisons, snapshots
from pipeline.analysis.risk import tables as risk_tables
from pipeline.warehouse.build import Step

STEPS = [
    Step(
        "poisson_bounds",
        makes=("work.poisson_bounds",),
        reads=("core.events",),
        compute=bounds.poisson_table,
    ),
    Step(
        "index_changes",
        makes=("marts.index_changes",),
        reads=("work.headline_comparisons",),
        compute=changes.index_changes,
    ),
    Step(
        "scorecards",
        makes=("marts.scorecards",),
        reads=("work.scorecard_totals",),
        compute=comparisons.scorecards,
    ),
    Step(
        "rate_homogeneity",
        makes=("marts.rate_homogeneity",),
        reads=("work.homogeneity_statistics",),
        compute=comparisons.rate_homogeneity,
    ),
    Step(
        "failure_alerts",
        makes=("marts.failure_alerts",),
        reads=("work.alert_candidates",),
        compute=comparisons.failure_alerts,
    ),
    Step(
        "fmea_tables",
        makes=("work.fmea_scores", "work.fmea_occurrence", "work.actions"),
        reads=("core.taxonomy",),
        compute=risk_tables.fmea_tables,
    ),
    Step(
        "measures",
        makes=("work.measures",),
        reads=("core.taxonomy", "core.observation"),
        compute=risk_tables.measures_table,
    ),
    Step(
        "previous_publication",
        makes=("work.previous_publication", "work.previous_figures", "work.previous_records"),
        reads=("meta.build", "meta.settings", "work.snapshot_figures", "work.snapshot_records"),
        compute=snapshots.previous_publication,
    ),
]
