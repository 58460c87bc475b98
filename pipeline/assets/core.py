"""The settings and the span of time that a build covers."""

from pipeline.analysis import observation as scope
from pipeline.warehouse.build import Step

STEPS = [
    Step("settings", ("meta.settings",), (), scope.settings_table),
    Step(
        "scope",
        ("meta.build", "core.observation"),
        ("staging.runs", "staging.acts"),
        scope.scope_tables,
    ),
]
