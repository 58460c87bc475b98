"""Writing a synthetic fleet as the files that an operator would hold."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from pipeline.common.spreadsheets import new_workbook
from pipeline.demo.fleet import Fleet
from pipeline.demo.telemetry import insulation_readings, well_conditions

_REGISTER = {
    "field": "Месторождение",
    "pad": "Куст",
    "well": "Скважина",
    "pump_type": "Тип УЭЦН",
    "motor_type": "Тип ПЭД",
    "motor_serial": "Зав. № ПЭД",
    "manufacturer": "Изготовитель",
    "repairs_before": "Число ремонтов",
    "repair_shop": "Ремонтная база",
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
    "repair_cost": "Стоимость ремонта",
}
_ENGLISH_ACTS = dict(
    zip(
        _ACTS,
        ("Act No", "Field", "Well", "Failed", "Restored", "Description", "Repair cost"),
        strict=True,
    )
)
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


def write_inbox(fleet: Fleet, folder: Path, *, telemetry: bool = True) -> None:
    """A register, a workbook of acts for each month, and optionally conditions and readings."""
    register = _with_rows(fleet.runs.assign(stop_reason=_stop_reasons(fleet.runs)), _BAD_RUNS)
    _write(folder / "Реестр УЭЦН.xlsx", "Реестр УЭЦН", register, _REGISTER)
    months = fleet.acts.groupby(fleet.acts["occurred_at"].dt.strftime("%Y-%m"))
    for number, (month, acts) in enumerate(months):
        english = number % 12 == 7
        _write(
            folder / "акты" / f"Акты {month}.xlsx",
            "Incident acts" if english else "Акты отказов",
            _with_rows(acts, _BAD_ACTS) if number == 0 else acts,
            _ENGLISH_ACTS if english else _ACTS,
        )
    if telemetry:
        rng = np.random.default_rng(len(fleet.runs))
        _write(folder / "Режим работы.xlsx", "Режим", well_conditions(fleet, rng), _CONDITIONS)
        _write(
            folder / "Замеры изоляции.xlsx", "Замеры", insulation_readings(fleet, rng), _READINGS
        )


def _stop_reasons(runs: pd.DataFrame) -> pd.Series:
    planned = pd.Series(np.resize(_PLANNED_REASONS, len(runs)), runs.index)
    modes = runs.reindex(columns=["mode"])["mode"].astype(object)
    return planned.where(runs["outcome"] == "pulled", modes.map(_FAILURE_REASONS))


def _with_rows(frame: pd.DataFrame, extra: Sequence[dict[str, str]]) -> pd.DataFrame:
    return pd.concat([frame.astype(object), pd.DataFrame(extra, dtype=object)], ignore_index=True)


def _write(path: Path, name: str, frame: pd.DataFrame, headers: dict[str, str]) -> None:
    cells = frame[list(headers)].astype(object)
    with new_workbook(path) as book:
        # A fixed date makes the same seed give the same bytes, and so the same archive.
        book.set_properties({"created": datetime(2020, 1, 1)})
        sheet = book.add_worksheet(name)
        bold = book.add_format({"bold": True})
        moment = book.add_format({"num_format": "dd.mm.yyyy hh:mm"})
        sheet.write_string(0, 0, f"{name} (синтетические данные / synthetic data)", bold)
        sheet.write_row(2, 0, headers.values(), bold)
        sheet.set_column(0, len(headers) - 1, 18)
        for column, key in enumerate(headers):
            values = cells[key].where(cells[key].notna(), None)
            sheet.write_column(3, column, values, moment if key.endswith("_at") else None)
