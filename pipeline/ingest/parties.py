"""The parties that failures are assigned to: one name for each, its kind, and its warranty."""

import re
from collections.abc import Callable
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
_LEGAL_FORM = re.compile(r"\b(?:ооо|оао|зао|пао|ао|тоо|llc|ltd|inc|co|corp|jsc|ooo)\b", re.I)
_SEVERAL = re.compile(r"[/,;+]|\s(?:и|and)\s", re.I)
_SUPPLIERS = ("maker", "service", "contractor", "supplier")
_TEXTS = ("written", "party", "party_kind", "supplier")
_COLUMNS = pa.schema(dict.fromkeys(_TEXTS, pa.string()) | {"term_days": pa.int64()})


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
    terms = {key(name): days for name, days in settings.warranty_terms.items()}
    if unused := [name for name in settings.warranty_terms if key(name) not in spellings]:
        warn(message("run.unused_warranty_terms", names=", ".join(unused)))
    # Whoever gives a warranty is a supplier of some kind.
    kinds = dict.fromkeys(terms, "supplier") | in_register
    kinds |= {key(name): kind for name, kind in settings.kinds.items()}
    known_words, rows = _known_words(code_lists), []
    for written in dict.fromkeys(row["written"] for row in names):
        party = spellings[key(written)]
        kind, name = _read(party, lambda name: kinds.get(key(name)), known_words)
        supplier = spellings.get(key(name), name) if name and kind in _SUPPLIERS else None
        cells = written, party, kind, supplier, terms.get(key(supplier or party))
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


def _read(
    party: str, kind_of: Callable[[str], str | None], known: list[tuple[str, Phrases]]
) -> tuple[str, str | None]:
    """The party's kind, and its own name unless it is a bare role. In doubt the kind is `other`,
    so that nothing is claimed on a guess."""
    if kind := kind_of(party):
        return kind, party
    found = (kind for kind, phrases in known if kind != "filler" and phrases.occur_in(party))
    kind = next(found, "other")
    if kind == "unknown":
        return kind, None
    if len(parts := [part for part in _SEVERAL.split(party) if words(part)]) > 1:
        kinds = {_read(part, kind_of, known)[0] for part in parts}
        return (kind if kinds <= {"shop", "reservoir"} else "other"), None
    # `Завод «Борец»` is the register's Борец; `Поставщик электроэнергии` is no maker.
    rest = " ".join(word for word in words(party) if not any(each.begin(word) for _, each in known))
    if rest and (own := kind_of(rest)):
        return own, rest
    if not rest or kind not in _SUPPLIERS:
        return kind, None
    return (
        (kind, party) if _LEGAL_FORM.search(party) or re.search('[«"]', party) else ("other", None)
    )
