"""Publishing a warehouse of one table, which holds the number of its edition."""

import duckdb

from pipeline.warehouse.database import create_database, open_published, scratch_folder
from pipeline.warehouse.swap import swap_in


def publish(workspace, edition, more=""):
    with scratch_folder(workspace, "build") as folder:
        with create_database(folder / "warehouse.duckdb") as db:
            db.execute(
                f"""create table core.runs as select {edition} as edition;
                comment on column core.runs.edition is 'Ours.';
                create macro setting(x) as x + {edition}; {more}"""
            )
        return swap_in(workspace, folder / "warehouse.duckdb")


def query(path, sql="from core.runs"):
    with duckdb.connect(path, read_only=True) as db:
        return db.execute(sql).fetchall()


def as_runlife_sees(workspace, sql="from core.runs"):
    with open_published(workspace) as db:
        return db.execute(sql).fetchall()


def kept(workspace):
    return sorted(workspace.kept_warehouses.glob("*.duckdb"))
