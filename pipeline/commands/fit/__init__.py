import json
from pathlib import Path
from typing import Annotated, Any

import typer

from pipeline.common.errors import WrongCallError

_PLOT_FORMATS = (".png", ".svg", ".pdf")


def _column(holds: str) -> Any:
    return typer.Option(metavar="COLUMN", help=f"The column of {holds}.")


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV file or a workbook.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")] = False,
    plot: Annotated[
        Path | None, typer.Option(help="Save a probability plot here: .png, .svg or .pdf.")
    ] = None,
    time: Annotated[str | None, _column("ages at failure or at the last sighting")] = None,
    failed: Annotated[str | None, _column("outcomes: 1 for a failure, else 0")] = None,
    entry: Annotated[str | None, _column("ages at which observation began")] = None,
    count: Annotated[str | None, _column("the number of units that a row stands for")] = None,
    group: Annotated[str | None, _column("groups to fit apart and compare")] = None,
    failed_value: Annotated[
        list[str] | None,
        typer.Option(help="An outcome that is a failure; all others are not. May be repeated."),
    ] = None,
    all_failed: Annotated[
        bool, typer.Option("--all-failed", help="Every row is a failure.")
    ] = False,
    ignore: Annotated[
        list[str] | None,
        typer.Option(metavar="COLUMN", help="A column not to use. May be repeated."),
    ] = None,
    confidence: Annotated[float, typer.Option(help="Of the two-sided intervals.")] = 0.9,
) -> None:
    """Fit eight lifetime laws to a table, and compare them.

    The table needs the columns `time` and `failed`, and may have `entry`, `count` and `group`.
    It knows the headers of the usual life-data tools; the options of the same names take others.
    """
    from pipeline.commands.fit import text
    from pipeline.commands.fit.comparison import Comparison, records
    from pipeline.commands.fit.reading import read_lives

    if not 0.5 <= confidence <= 0.999:
        raise WrongCallError(f"--confidence is {confidence:g}; it must be from 0.5 to 0.999.")
    if plot and plot.suffix.lower() not in _PLOT_FORMATS:
        raise WrongCallError(f"--plot is {plot}; it must end in {' or '.join(_PLOT_FORMATS)}.")
    headers = {"time": time, "failed": failed, "entry": entry, "count": count, "group": group}
    named = {role: header for role, header in headers.items() if header}
    lives = read_lives(file, named, failed_value or (), ignore or (), all_failed=all_failed)
    for note in lives.notes:
        typer.echo(f"Note: {note}", err=True)
    comparisons = [Comparison(name, data, confidence) for name, data in lives.by_group().items()]
    if as_json:
        listed = [record for each in comparisons for record in records(each)]
        print(json.dumps(listed, ensure_ascii=False, indent=1))
    else:
        for each in comparisons:
            print(*text.describe(each), sep="\n")
        if len(comparisons) > 1:
            print(text.difference(lives))
    for warning in lives.warnings + [found for each in comparisons for found in each.warnings()]:
        typer.echo(f"Warning: {warning}", err=True)
    if plot:
        from pipeline.commands.fit.plot import save_plot

        save_plot(comparisons, plot)
        typer.echo(f"Plot: {plot}", err=True)
