import re

from pipeline.common.shipped import SQL_DIR
from pipeline.settings import Settings, each_setting
from pipeline.warehouse.sql_files import tables_read


def test_every_setting_named_in_sql_exists():
    known = {key for key, _, _ in each_setting(Settings())}
    named = {
        key
        for path in SQL_DIR.rglob("*.sql")
        for key in re.findall(r"setting\('([^']*)'\)", path.read_text("utf-8"))
    }
    assert named
    assert named <= known


def test_tables_in_comments_and_texts_are_not_inputs():
    query = "-- like core.runs\nselect 'see meta.build' from core.events join work.known_acts"
    assert tables_read(query) == ("core.events", "work.known_acts")
