import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from pipeline.common.workspace import open_workspace

_SHOWN = (
    *("component", "mode", "cause", "category", "onset", "confidence", "evidence"),
    *("component_confidence", "mode_confidence", "cause_confidence"),
)


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV file or a workbook.")],
    column: Annotated[
        str | None, typer.Option(help="The header of the texts, if it is not `description`.")
    ] = None,
    workspace: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Also use this workspace's own lexicon.")
    ] = None,
) -> None:
    """Label each text in a table's `description` column, and print CSV, a row for a row."""
    from pipeline.classify.batch import label_all
    from pipeline.classify.labels import Act
    from pipeline.common.code_lists import CodeLists
    from pipeline.common.spreadsheets import write_csv
    from pipeline.ingest.plain_table import find, read_plain_table

    code_lists = open_workspace(workspace).code_lists if workspace else CodeLists()
    name = column or "description"
    synonyms = [
        header
        for layer in code_lists.layers("headers.csv", ("column", "headers"))
        for line in layer
        if line["column"] == name
        for header in line["headers"].split("|")
    ]
    finder = partial(find, [name, *synonyms])
    table = read_plain_table(file, {name: finder}, of_texts=True)
    texts = table.texts(finder(table.headings)[0].position)
    distinct = list(dict.fromkeys(texts))
    labels = label_all([Act(text) for text in distinct], code_lists)
    rows = zip(*(labels[shown].to_pylist() for shown in _SHOWN), strict=True)
    row_of = dict(zip(distinct, rows, strict=True))
    write_csv(sys.stdout, ("description", *_SHOWN), ((text, *row_of[text]) for text in texts))
