"""The generated parts of the docs. `make docs` rewrites them, and a test keeps them current."""

from itertools import groupby
from pathlib import Path

from pipeline.settings import Settings, each_setting
from pipeline.settings.template import toml_value
from pipeline.warehouse import dictionary
from pipeline.warehouse.database import PUBLISHED_SCHEMAS

DOCS = Path(__file__).parents[1] / "docs"
MARK = "<!-- `make docs` writes the rest of this page. -->\n"


def settings_reference():
    for table, settings in groupby(each_setting(Settings()), lambda it: it[0].rpartition(".")[0]):
        yield f"\n## {f'`[{table}]`' if table else 'Top level'}\n"
        yield "| Key | Default | Meaning |\n|---|---|---|"
        for key, value, declared in settings:
            default = "" if value in (None, {}, [], ()) else f"`{toml_value(value)}`"
            example = f" Example: `{toml_value(declared.examples[0])}`" if declared.examples else ""
            yield row(f"`{key.rpartition('.')[2]}`", default, declared.description + example)


def dictionary_reference():
    tables = dictionary.tables()
    names = sorted(tables, key=lambda name: (PUBLISHED_SCHEMAS.index(name.split(".")[0]), name))
    yield "\n| Table | One row |\n|---|---|"
    for name in names:
        yield row(f"[`{name}`](#{name.replace('.', '')})", tables[name].comment)
    for table in map(tables.get, names):
        key = f"Key: {', '.join(f'`{name}`' for name in table.key)}.\n\n" if table.key else ""
        yield f"\n## {table.name}\n\n{key}| Column | Type | Meaning |\n|---|---|---|"
        for column in table.columns:
            yield row(f"`{column.name}`", column.sql_type, column.comment)


def row(*cells):
    return "| " + " | ".join(" ".join(cell.split()).replace("|", "\\|") for cell in cells) + " |"


def current_pages():
    references = {"settings.md": settings_reference, "dictionary.md": dictionary_reference}
    for name, reference in references.items():
        introduction = (DOCS / name).read_text("utf-8").partition(MARK)[0]
        yield DOCS / name, introduction + MARK + "\n".join(reference()) + "\n"


if __name__ == "__main__":
    for path, text in current_pages():
        path.write_text(text, "utf-8", newline="\n")
