import pytest

from pipeline.common.workspace import Workspace
from pipeline.report.render import render_report
from tests.report.fleets import in_language
from tests.report.reading import Report


@pytest.fixture(scope="session")
def report(tmp_path_factory):
    """Renders a fleet's report for the year or the month of its as-of date, once."""
    rendered = {}

    def render(fleet, language, *, monthly=False):
        if (fleet, language, monthly) not in rendered:
            build = fleet()
            given = (
                Workspace(tmp_path_factory.mktemp("work")),
                in_language(build, language),
                build.db,
                build.db,
            )
            files = render_report(
                *given, build.as_of.year, build.as_of.month if monthly else None, warn=pytest.fail
            )
            rendered[fleet, language, monthly] = Report(files)
        return rendered[fleet, language, monthly]

    return render
