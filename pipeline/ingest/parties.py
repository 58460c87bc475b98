"""The parties that failures are assigned to: one name for each, its kind, and its warranty."""

import re
from typing import get_args

import pyarrow as pa

from pipeline.common.code_lists import CodeLists
from pipeline.common.messages import message
from pipeline.ingest.names import name_key, shop_key, tidy_name
from pipeline.ingest.phrases import Phrases
from pipeline.ingest.spelling import words
from pipeline.settings.responsibility import PartyKind, ResponsibilitySettings
from pipeline.warehouse.database import Row
from pipeline.warehouse.steps import CODE_LISTS, WARN, Result, Warn, row_dicts, setting, step

# The register's names first, so that a party takes their spelling; then the commonest.
_NAMES = """
    with names as (
        unpivot (
            select manufacturer as maker, repair_shop as service, contractor, shop from core.runs
        )
        on maker, service, contractor, shop into name kind value written
    )
    select written, kind, count(*) as uses
    from (from names union all by name select responsible as written from core.incidents)
    where written is not null
    group by written, kind
    order by kind is null, uses desc, written, kind
"""
_LEGAL_FORM = re.compile(r"\b(?:ооо|оао|зао|пао|ао|тоо|llc|ltd|inc|jsc|ooo)\b", re.I)
_COLUMNS = pa.schema(
    dict.fromkeys(("written", "party", "party_kind"), pa.string())
    | {"is_role": pa.bool_(), "term_days": pa.int64()}
)


@step("work.parties")
def parties(
    names: list[Row] = row_dicts(_NAMES),
    settings: ResponsibilitySettings = setting("responsibility"),
    code_lists: CodeLists = CODE_LISTS,
    warn: Warn = WARN,
) -> Result:
    """A row for each spelling in the records."""
    aliases = {_key(alias): name for alias, name in settings.aliases.items()}

    def key(written: str) -> str:
        return _key(aliases.get(_key(written), written))

    spellings = {_key(name): name for name in aliases.values()}
    in_register: dict[str, str] = {}
    for row in names:
        spellings.setdefault(key(row["written"]), tidy_name(row["written"]))
        if row["kind"]:
            in_register.setdefault(key(row["written"]), row["kind"])
    kinds = in_register | {key(name): kind for name, kind in settings.kinds.items()}
    terms = {key(name): days for name, days in settings.warranty_terms.items()}
    on_record = {key(row["written"]) for row in names}
    if unused := [name for name in settings.warranty_terms if key(name) not in on_record]:
        warn(message("run.unused_warranty_terms", names=", ".join(unused)))
    known_words, rows = _known_words(code_lists), []
    for written in dict.fromkeys(row["written"] for row in names):
        shared = key(written)
        kind = kinds.get(shared) or _kind_by_words(spellings[shared], known_words)
        party = "unknown" if kind == "unknown" else spellings[shared]
        is_role = shared not in in_register and _is_a_role(party, known_words)
        cells = written, party, kind, is_role, terms.get(shared)
        rows.append(dict(zip(_COLUMNS.names, cells, strict=True)))
    return pa.Table.from_pylist(rows, _COLUMNS)


def _key(name: str) -> str:
    """The same for `ООО «Борец»` and `борец`, and for `ЦДНГ-1` and `цех № 1`."""
    bare = tidy_name(_LEGAL_FORM.sub("", name))
    return shop_key(bare) if bare else name_key(name)


def _known_words(code_lists: CodeLists) -> list[tuple[str, Phrases]]:
    """The workspace's own lines come first."""
    kinds = (*get_args(PartyKind), "unknown", "filler")
    return [
        (line.choice("kind", kinds), Phrases(line["words"].split("|")))
        for lines in reversed(code_lists.layers("parties.csv", ("kind", "words")))
        for line in lines
    ]


def _kind_by_words(name: str, known: list[tuple[str, Phrases]]) -> str:
    found = (kind for kind, phrases in known if kind != "filler" and phrases.occur_in(name))
    return next(found, "other")


def _is_a_role(name: str, known: list[tuple[str, Phrases]]) -> bool:
    """`Сервисная компания` is one, and `Сервисная компания «Север»` is not."""
    return all(any(phrases.begin(word) for _, phrases in known) for word in words(name))
