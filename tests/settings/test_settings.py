import re
import tomllib

import pytest

from pipeline.common.errors import RunlifeError
from pipeline.settings import Settings, each_setting, load_settings
from pipeline.settings.template import commented_settings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("workover_cots = 5", "no setting `workover_cots`. The nearest is `workover_cost`"),
        ("premature_days = 5", "The nearest is `rules.premature_days`"),
        ("[mail]\ncompany = 'X'", "The nearest is `company`"),
        ("[stop_reason]\nx = 'planned'", "The nearest is `stop_reasons`"),
        ("language = 'de'", "`language` = 'de'"),
        ("workover_cost = -1", "`workover_cost` = -1"),
        ("workover_cost = nan", "`workover_cost` = nan"),
        ("timezone = 'Moscow'", "not a time zone"),
        ("[mail]\nhost = 'localhost'", "`sender` and `to` are needed"),
        ("\n\ncompany = Нефть", "line 3"),
    ],
)
def test_a_mistake_names_the_file_and_the_key(tmp_path, text, message):
    path = tmp_path / "runlife.toml"
    path.write_text(text, "utf-8")
    with pytest.raises(RunlifeError, match=f"runlife.toml.*{re.escape(message)}"):
        load_settings(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_notepads_encodings_are_read(tmp_path, encoding):
    path = tmp_path / "runlife.toml"
    path.write_text('company = "Нефть"\r\n', encoding, newline="")
    assert load_settings(path).company == "Нефть"


def test_the_commented_file_sets_only_what_was_chosen():
    assert tomllib.loads(commented_settings({})) == {}
    chosen = {"company": 'ООО "Нефть"', "rules.repeat_days": 20, "columns": {"Объект": "well"}}
    assert tomllib.loads(commented_settings(chosen)) == {
        "company": 'ООО "Нефть"',
        "rules": {"repeat_days": 20},
        "columns": {"Объект": "well"},
    }


def test_every_line_of_the_commented_file_is_valid_once_uncommented():
    text = re.sub(r"(?m)^# ", "", commented_settings({})).replace(
        "to = []", "to = ['a@example.com']"
    )
    settings = Settings.model_validate(tomllib.loads(text))
    assert settings.rules == Settings().rules
    assert settings.columns == {"Объект": "well"}


def test_every_setting_is_described():
    assert [key for key, _, declared in each_setting(Settings()) if not declared.description] == []
