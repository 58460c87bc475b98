"""Motor and pump designations, parsed into their parts. One that is not understood is kept."""

import math
import re
from dataclasses import dataclass

from pipeline.common.code_lists import CodeLists
from pipeline.ingest.spelling import fold, in_one_script

_KW_PER_HP = 0.7457
_M3_PER_BARREL = 0.158987
_POWER = r"(?P<power>\d{1,4}(?:[.,]\d)?)"
_MOTOR = re.compile(
    rf"(?P<series>\d?[^\W\d].*?)[ -]*(?<![\d.,]){_POWER}[^\W\d]{{0,2}} ?[-/xх] ?"
    r"(?P<housing>[6-9]\d|1\d\d|2[0-3]\d)(?!\d)(?:[^\W\d]*\d?-(?P<volts>\d{3,4})(?!\d))?"
)
_MOTOR_WITHOUT_HOUSING = re.compile(rf"(?P<series>\d?(?:П?ЭД|PED)[^\W\d]*)[ -]*{_POWER}$")
_STATED_POWER = re.compile(rf"(?<![\d.,]){_POWER} ?(?P<unit>КВТ|KW|HP|НР|Л\.? ?С)")
_PUMP = re.compile(
    r"(?P<series>\d{0,3}[^\W\d]+)[ -]*(?:(?P<size>[2-9][АA]?)[ -]+)?"
    r"(?P<rate>\d{2,4})[ -]+(?P<head>\d{3,4})(?!\d)(?P<rest>.*)"
)
_WESTERN_PUMP = re.compile(r"(?P<series>[A-Z]{1,2})[ -]?(?P<rate>\d{3,5})[A-Z]{0,3}")


@dataclass(frozen=True)
class Parts:
    series: str | None = None
    power_kw: float | None = None
    housing_mm: float | None = None
    voltage_v: float | None = None
    size: str | None = None
    rate_m3d: float | None = None
    head_m: float | None = None


def motor_parts(designation: str) -> Parts:
    text = _plain(designation)
    if stated := _STATED_POWER.search(text):
        per_unit = 1 if stated["unit"] in ("КВТ", "KW") else _KW_PER_HP
        return Parts(power_kw=round(_figure(stated["power"]) * per_unit, 1))
    if found := _MOTOR.match(text):
        volts = float(found["volts"]) if found["volts"] else None
        return Parts(found["series"], _figure(found["power"]), float(found["housing"]), volts)
    if found := _MOTOR_WITHOUT_HOUSING.match(text):
        return Parts(found["series"], _figure(found["power"]))
    return Parts()


def pump_parts(designation: str) -> Parts:
    text = _plain(designation)
    if found := _PUMP.match(text):
        rate, head = float(found["rate"]), float(found["head"])
        return Parts(found["series"], size=found["size"], rate_m3d=rate, head_m=head)
    if found := _WESTERN_PUMP.fullmatch(text):
        return Parts(found["series"], rate_m3d=round(int(found["rate"]) * _M3_PER_BARREL))
    return Parts()


def tidy_pump(designation: str) -> str:
    """`УЭЦН 5a–80-2350` is `ЭЦН5А-80-2350`."""
    found = _PUMP.match(_plain(designation))
    if found is None:
        return " ".join(designation.split())
    series = re.sub("^У(?=ЭЦН|ВНН)", "", found["series"])
    # These designations are Russian, so a series of lookalike letters alone is Cyrillic.
    name = in_one_script(f"{series}{found['size'] or ''}А")[:-1]
    return f"{name}-{found['rate']}-{found['head']}{found['rest']}"


def designation_key(designation: str) -> str:
    """Spaces and dashes matter only between figures."""
    return re.sub(r"(?<!\d)-|-(?!\d)", "", re.sub(r"[\s-]+", "-", fold(designation)))


def motor_groups(code_lists: CodeLists) -> list[dict[str, object]]:
    groups, above = [], 0.0
    for line in code_lists.read("motor_groups.csv", ("group", "up_to_kw")):
        up_to = line.figure("up_to_kw", above) if line["up_to_kw"] else math.inf
        groups.append({"motor_group": line["group"], "above_kw": above, "up_to_kw": up_to})
        above = up_to
    return groups


def _plain(designation: str) -> str:
    text = " ".join(re.sub("[–—‑−]", "-", designation).upper().split())
    return re.sub(r"[^\W\d]+", lambda word: in_one_script(word[0]), text)


def _figure(text: str) -> float:
    return float(text.replace(",", "."))
