"""Writing a synthetic fleet as the files that an operator would hold."""

from collections.abc import Sequence
from datetime import datetime
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from pipeline.common.spreadsheets import new_workbook
from pipeline.demo.fleet import Fleet
from pipeline.demo.telemetry import insulation_readings, well_conditions
from pipeline.demo.words import SYNTHETIC, say

_REGISTER = {
    "field": "Месторождение",
    "shop": "ЦДНГ",
    "pad": "Куст",
    "well": "Скважина",
    "pump_type": "Тип УЭЦН",
    "motor_type": "Тип ПЭД",
    "motor_serial": "Зав. № ПЭД",
    "manufacturer": "Изготовитель",
    "repairs_before": "Число ремонтов",
    "repair_shop": "Ремонтная база",
    "contractor": "Подрядчик ТКРС",
    "started_at": "Дата запуска",
    "stopped_at": "Дата остановки",
    "pulled_at": "Дата демонтажа",
    "stop_reason": "Причина остановки",
    "oil_rate_tpd": "Дебит нефти, т/сут",
    "depth_m": "Глубина спуска, м",
    "temperature_c": "Температура, °C",
    "solids_mg_l": "КВЧ, мг/л",
}
_ACTS = {
    "act_no": "№ акта",
    "field": "Месторождение",
    "well": "Скважина",
    "occurred_at": "Дата отказа",
    "restored_at": "Дата восстановления",
    "description": "Заключение",
    "responsible": "Виновная сторона",
    "repair_cost": "Стоимость ремонта",
}
_MEASURED = {"field": "Месторождение", "well": "Скважина", "measured_at": "Дата замера"}
_CONDITIONS = _MEASURED | {"temperature_c": "Температура ПЭД, °C", "load_pct": "Загрузка, %"}
_READINGS = _MEASURED | {"insulation_mohm": "Сопротивление изоляции, МОм"}

_FAILURE_REASONS = {
    "insulation_drop": "R=0",
    "winding_short": "R=0",
    "open_circuit": "Нет звезды",
    "seized": "Клин",
    "shaft_break": "Нет подачи",
    "parted": "Полёт",
    "low_flow": "Нет подачи",
}
_PLANNED_REASONS = ("ГТМ", "ГТМ", "ППР", "Оптимизация")
# As offices make them: no well, a date that does not exist, a stop before its start.
_BAD_RUNS = (
    {"field": "Луговое", "started_at": "12.03.2019"},
    {"field": "Луговое", "well": "901", "started_at": "31.02.2019"},
    {"field": "Северное", "well": "902", "started_at": "10.05.2019", "stopped_at": "01.05.2019"},
)
_BAD_ACTS = (
    {"act_no": "б/н 1", "field": "Северное", "well": "101", "description": "Клин"},
    {"act_no": "б/н 2", "field": "Северное", "occurred_at": "05.05.2019", "description": "R=0"},
)
BAD_ROWS = len(_BAD_RUNS) + len(_BAD_ACTS)


def write_inbox(
    fleet: Fleet, folder: Path, *, telemetry: bool = True, language: str | None = None
) -> None:
    """A register, a workbook of acts for each month, and optionally conditions and readings.

    With no `language` the files are Russian, but for the headers of one month's acts a year.
    """
    words = partial(say, language=language)
    note = words(SYNTHETIC) if language else f"{SYNTHETIC} / {say(SYNTHETIC, 'en')}"
    write = partial(_write, note=note, language=language)
    reasons = _stop_reasons(fleet.runs).map(words, na_action="ignore")
    register = _with_rows(fleet.runs.assign(stop_reason=reasons), _BAD_RUNS, language)
    write(folder / words("Реестр УЭЦН"), "Реестр УЭЦН", register, _REGISTER)
    months = fleet.acts.groupby(fleet.acts["occurred_at"].dt.strftime("%Y-%m"))
    for number, (month, acts) in enumerate(months):
        write(
            folder / words("акты") / words(f"Акты {month}"),
            "Акты отказов",
            _with_rows(acts, _BAD_ACTS, language) if number == 0 else acts,
            _ACTS,
            language=language or ("en" if number % 12 == 7 else "ru"),
        )
    if telemetry:
        rng = np.random.default_rng(len(fleet.runs))
        write(folder / words("Режим работы"), "Режим", well_conditions(fleet, rng), _CONDITIONS)
        readings = insulation_readings(fleet, rng)
        write(folder / words("Замеры изоляции"), "Замеры", readings, _READINGS)


def _stop_reasons(runs: pd.DataFrame) -> pd.Series:
    planned = pd.Series(np.resize(_PLANNED_REASONS, len(runs)), runs.index)
    modes = runs.reindex(columns=["mode"])["mode"].astype(object).where(runs["outcome"] == "failed")
    return planned.where(runs["outcome"] == "pulled", modes.map(_FAILURE_REASONS))


def _with_rows(
    frame: pd.DataFrame, extra: Sequence[dict[str, str]], language: str | None
) -> pd.DataFrame:
    rows = [{key: say(text, language) for key, text in row.items()} for row in extra]
    return pd.concat([frame.astype(object), pd.DataFrame(rows, dtype=object)], ignore_index=True)


def _write(
    path: Path,
    name: str,
    frame: pd.DataFrame,
    headers: dict[str, str],
    *,
    note: str,
    language: str | None,
) -> None:
    name = say(name, language)
    headers = {key: say(header, language) for key, header in headers.items() if key in frame}
    cells = frame[list(headers)].astype(object)
    with new_workbook(path.with_suffix(".xlsx")) as book:
        # A fixed date makes the same seed give the same bytes, and so the same archive.
        book.set_properties({"created": datetime(2020, 1, 1)})
        sheet = book.add_worksheet(name)
        bold = book.add_format({"bold": True})
        moment = book.add_format({"num_format": "dd.mm.yyyy hh:mm"})
        sheet.write_string(0, 0, f"{name} ({note})", bold)
        sheet.write_row(2, 0, headers.values(), bold)
        sheet.set_column(0, len(headers) - 1, 18)
        for column, key in enumerate(headers):
            values = cells[key].where(cells[key].notna(), None)
            sheet.write_column(3, column, values, moment if key.endswith("_at") else None)
