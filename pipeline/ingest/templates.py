"""Blank workbooks to fill in, with headers that runlife reads."""

from collections.abc import Sequence
from pathlib import Path

from pipeline.common.spreadsheets import add_table, new_workbook
from pipeline.ingest import columns

_TITLES = {
    "field": ("Field", "Месторождение"),
    "pad": ("Pad", "Куст"),
    "well": ("Well", "Скважина"),
    "installed_at": ("Installation date", "Дата монтажа"),
    "started_at": ("Start date", "Дата запуска"),
    "stopped_at": ("Stop date", "Дата остановки"),
    "pulled_at": ("Pull date", "Дата демонтажа"),
    "stop_reason": ("Stop reason", "Причина остановки"),
    "run_days": ("Run days", "Наработка, сут"),
    "pump_type": ("Pump type", "Тип УЭЦН"),
    "motor_type": ("Motor type", "Тип ПЭД"),
    "motor_serial": ("Motor serial", "Зав. № ПЭД"),
    "manufacturer": ("Manufacturer", "Изготовитель"),
    "repairs_before": ("Repairs before", "Число ремонтов"),
    "repair_shop": ("Repair shop", "Ремонтная база"),
    "shop": ("Production shop", "ЦДНГ"),
    "contractor": ("Workover contractor", "Подрядчик ТКРС"),
    "oil_rate_tpd": ("Oil rate, t/day", "Дебит нефти, т/сут"),
    "depth_m": ("Setting depth, m", "Глубина спуска, м"),
    "temperature_c": ("Temperature, °C", "Температура, °C"),
    "solids_mg_l": ("Solids, mg/l", "КВЧ, мг/л"),
    "act_no": ("Act No", "№ акта"),
    "occurred_at": ("Failure date", "Дата отказа"),
    "restored_at": ("Restoration date", "Дата восстановления"),
    "planned": ("Planned (yes/no)", "Плановая остановка (да/нет)"),
    "component": ("Failed component", "Отказавший узел"),
    "mode": ("Failure mode", "Характер неисправности"),
    "cause": ("Failure cause", "Причина отказа"),
    "responsible": ("Responsible party", "Виновная сторона"),
    "repair_cost": ("Repair cost", "Стоимость ремонта"),
    "description": ("Description", "Заключение"),
    "measured_at": ("Measurement date", "Дата замера"),
    "load_pct": ("Motor load, %", "Загрузка, %"),
    "insulation_mohm": ("Insulation resistance, MOhm", "Сопротивление изоляции, МОм"),
    "vibration_mm_s": ("Vibration, mm/s", "Вибрация, мм/с"),
    "listed_at": ("As of", "По состоянию на"),
    "status": ("Status", "Статус"),
    "failure_flag": ("Failure flag", "Признак отказа"),
    "operating_time": ("Uptime, days", "Отработанное время, сут"),
    "downtime": ("Downtime, days", "Простой, сут"),
    "job_started_at": ("Job start date", "Дата начала ремонта"),
    "job_type": ("Job type", "Вид ремонта"),
    "problem": ("Why rejected", "Почему отклонена"),
}
_IN_ORDER = list(_TITLES)
_ACT = ["field", "well", *_IN_ORDER[_IN_ORDER.index("act_no") : _IN_ORDER.index("measured_at")]]
_TABLES = {
    ("register", "реестр"): _IN_ORDER[: _IN_ORDER.index("act_no")],
    ("acts", "акты"): _ACT,
    ("conditions", "режим"): ["field", "well", "measured_at", *columns.WORKING_CONDITIONS],
    ("readings", "замеры"): ["field", "well", "measured_at", *columns.READINGS],
}
_FORM = ("act-form", "бланк-акта")
_FORM_TITLE = ("ESP incident act", "Акт расследования отказа УЭЦН")


def write_templates(folder: Path, language: str) -> None:
    at = int(language == "ru")
    for called, names in _TABLES.items():
        with new_workbook(folder / f"{called[at]}.xlsx") as book:
            sheet = add_table(book, called[at].capitalize(), titles(names, language), [])
            for column, name in enumerate(names):
                width = 70 if name == "description" else 20
                sheet.set_column(column, column, width, book.add_format(_format(name)))
    with new_workbook(folder / f"{_FORM[at]}.xlsx") as book:
        sheet = book.add_worksheet(_FORM[at].capitalize())
        sheet.set_column(0, 0, 30)
        sheet.set_column(1, 1, 70)
        sheet.write_string(0, 0, _FORM_TITLE[at], book.add_format({"bold": True, "font_size": 14}))
        label = book.add_format({"bold": True, "valign": "top"})
        box = {"border": 1, "text_wrap": True, "valign": "top", "align": "left"}
        for row, name in enumerate(_ACT, start=2):
            sheet.write_string(row, 0, _TITLES[name][at], label)
            sheet.write_blank(row, 1, None, book.add_format(box | _format(name)))
        sheet.set_row(len(_ACT) + 1, 160)


def titles(names: Sequence[str], language: str) -> list[str]:
    return [_TITLES[name][language == "ru"] if name in _TITLES else name for name in names]


def _format(name: str) -> dict[str, object]:
    if name in columns.DATES:
        return {"num_format": "yyyy-mm-dd hh:mm"}
    # As text, Excel leaves the well 8-4 alone.
    return {"num_format": "@"} if name in (*columns.PLACE, "act_no", "motor_serial") else {}
