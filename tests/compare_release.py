"""Run an earlier commit and the working tree on the same inputs, and list what differs.

    python -m tests.compare_release                  # the demo, against the latest release
    python -m tests.compare_release --against HEAD   # against any commit
    python -m tests.compare_release --workspace DIR  # on a copy of a workspace's inputs

Every published table is compared, apart from rounding and versions. The exit status is 1 if any
differs. Both sides run in this Python environment.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import duckdb

ROOT = Path(__file__).parents[1]
RELEASE = "12cf8dc"
# Relative to the larger of 1 and the two values.
TOLERANCE = 1e-9
IGNORED = {("meta.build", "version")}
INPUTS = ("inbox", "archive", "data", "runlife.toml", "workspace.json")


def differences(old, new):
    """A line for each table or column in which two warehouse files differ."""
    with duckdb.connect() as db:
        for name, path in (("old", old), ("new", new)):
            quoted = str(path).replace("'", "''")
            db.execute(f"attach '{quoted}' as {name} (read_only)")
        before, after = columns(db, "old"), columns(db, "new")
        for table in sorted(before.keys() | after.keys()):
            if table in before and table in after:
                yield from column_changes(table, before[table], after[table])
                shared = {
                    n: kind for n, kind in before[table].items() if after[table].get(n) == kind
                }
                yield from value_changes(db, table, shared)
            else:
                yield f"{table}: {'added' if table in after else 'removed'}"


def columns(db, database):
    found = db.execute(
        """select schema_name || '.' || table_name,
               list((column_name, data_type) order by column_index)
           from duckdb_columns() where database_name = ? and not internal group by all""",
        [database],
    )
    return {table: dict(pairs) for table, pairs in found.fetchall()}


def column_changes(table, before, after):
    for name in before | after:
        if before.get(name) != after.get(name):
            yield f"{table}.{name}: {before.get(name, 'absent')} became {after.get(name, 'absent')}"
    if [name for name in before if name in after] != [name for name in after if name in before]:
        yield f"{table}: its columns are in another order"


def value_changes(db, table, kinds):
    """Published tables are stored in the order of their keys, so rows are paired by position."""
    old_rows, new_rows = (
        db.execute(f"select count(*) from {side}.{table}").fetchone()[0] for side in ("old", "new")
    )
    if old_rows != new_rows:
        yield f"{table}: {old_rows:,} rows became {new_rows:,}"
        return
    for name, kind in kinds.items():
        differs = "was is distinct from now"
        if kind == "DOUBLE":
            size = "greatest(abs(was), abs(now), 1)"
            differs += f" and coalesce(abs(was - now) > {TOLERANCE} * {size}, true)"
        count, was, now = db.execute(
            f"""select count(*), first(was), first(now)
                from (select "{name}" as was from old.{table})
                positional join (select "{name}" as now from new.{table})
                where {differs}"""
        ).fetchone()
        if count and (table, name) not in IGNORED:
            yield f"{table}.{name}: {count:,} of {new_rows:,} rows differ, as {was!r} → {now!r}"


def runlife(code, *arguments):
    """`python -m` takes the package from the working directory before the installed one."""
    call = [sys.executable, "-m", "pipeline", *map(str, arguments)]
    done = subprocess.run(call, cwd=code, capture_output=True, encoding="utf-8")
    # Status 3 is a publication with a refused file.
    if done.returncode not in (0, 3):
        sys.exit(f"runlife {arguments[0]} failed in {code}:\n{done.stderr}")


def warehouse_of(code, inputs, workspace, options):
    workspace.mkdir()
    for source in filter(Path.exists, (inputs / name for name in INPUTS)):
        copy = shutil.copytree if source.is_dir() else shutil.copy
        copy(source, workspace / source.name)
    runlife(code, "run", workspace, "--no-report", *options)
    return workspace / "warehouse.duckdb"


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--against", default=RELEASE, metavar="COMMIT")
    parser.add_argument("--workspace", type=Path, metavar="DIR")
    parser.add_argument("--as-of", metavar="YYYY-MM-DD")
    given = parser.parse_args()
    options = ["--as-of", given.as_of] if given.as_of else []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        archive = ["git", "archive", "--output", folder / "code.zip", given.against]
        subprocess.run(archive, cwd=ROOT, check=True)
        shutil.unpack_archive(folder / "code.zip", folder / "code")
        inputs = given.workspace or folder / "demo"
        if not given.workspace:
            runlife(folder / "code", "demo", inputs)
        old = warehouse_of(folder / "code", inputs, folder / "old", options)
        new = warehouse_of(ROOT, inputs, folder / "new", options)
        found = list(differences(old, new))
    print(*found or [f"Every published table equals that of {given.against}."], sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
