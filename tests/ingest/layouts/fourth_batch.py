"""The fleet as 24 offices would keep it.

The layouts are synthetic and model-written without sight of the reader.
"""

import csv
from datetime import date, datetime, time, timedelta

from openpyxl import Workbook

from tests.ingest.layouts.fleet import FAILURES, LAST_DAY, PLANS, RUNS, STOPS

ENDED = sorted((r for r in RUNS if r.stopped), key=lambda r: (r.stopped, r.well))
RUNNING = [r for r in RUNS if not r.stopped]
BY_START = sorted(RUNS, key=lambda r: (r.started, r.well))
RU_FIELD, RU_MAKER = ("Ольховое", "Северо-Кедровое"), ("Борец", "Новомет", "Алнас")
US_FIELD, UK_FIELD = ("Antelope Draw", "Cedar Mesa"), ("Fulmarin", "Skerry")
ES_FIELD, MAKER = ("Palmar", "Caño Verde"), ("Baker Hughes", "SLB", "Borets")
RU_TRIPS = ("Отключение эл. энергии", "ЗСП", "Посадка напряжения")
EN_TRIPS = ("Power outage", "Underload trip", "High tank level")
ES_TRIPS = ("Corte de energía", "Baja carga", "Alta presión de línea")


def _cells(text):
    return text.split("|")


def _reasons(failures, plans):
    return dict(zip(FAILURES + PLANS, _cells(failures) + _cells(plans), strict=True))


RU = _reasons(
    "Снижение изоляции|Клин УЭЦН|Отсутствие подачи|Слом вала|Пробой обмотки ПЭД",
    "ГТМ (ГРП)|Оптимизация|Перевод в ППД|Проведение ГИС",
)
RU_SHORT = _reasons("R-0|клин|н/п|слом вала|КЗ ПЭД", "ГРП|ИДН|в ППД|ПГИ")
RU_PART = _reasons("Удлинитель|ЭЦН|ЭЦН|Вал ЭЦН|ПЭД", "|||")
EN = _reasons(
    "Grounded downhole|Pump locked|No production|Broken shaft|Motor burn",
    "Refrac|Upsize|Convert to injector|Run logs",
)
EN_SHORT = _reasons(
    "DH ground|Stuck pump|NFTS|Twisted shaft|Burnt mtr", "Frac prep|Resize|CTI|Csg insp log"
)
EN_PART = _reasons("Cable|Pump|Pump|Shaft|Motor", "|||")
ES = _reasons(
    "Bajo aislamiento|Bomba atascada|Sin aporte|Eje roto|Motor quemado",
    "Fracturamiento|Rediseño por mayor caudal|Conversión a inyector|Toma de registros",
)
ES_SOUTH = _reasons(
    "Baja aislación|Bba. agarrada|No produce|Eje cortado|Motor en corto",
    "Fractura|Cambio de diseño|Conversión a inyector|Perfilaje",
)


def _by(run, failed, pulled, running=None):
    return {"failed": failed, "pulled": pulled, "running": running}[run.outcome]


def _days(run):
    return ((run.stopped or LAST_DAY) - run.started).days


def _text(day, form="%d.%m.%Y", blank=None):
    return day.strftime(form) if day else blank


def _spelt(day, months, form):
    return day and form.format(day.day, months.split()[day.month - 1], day.year, day.year % 100)


def _at(day, run):
    """The day with a made-up but repeatable time."""
    return day and datetime.combine(day, time(6 + (run.well + day.day) % 16, day.day % 6 * 10))


def _pad(run):
    return 1 + (run.well - 101) // 6


def _depth(run):
    return 1850 + run.well % 13 * 55 + run.number * 5


def _hp(run):
    return {32: 45, 45: 60, 63: 85}[run.motor_kw]


def _ru_pump(run):
    return f"ЭЦН5-{ {32: 45, 45: 80, 63: 125}[run.motor_kw] }-{_depth(run) // 50 * 50}"


def _ru_motor(run):
    return f"ПЭД-{run.motor_kw}-117"


def _pump(run):
    return (
        ("P4", "P6", "P8"),
        ("D460N", "D725N", "DN1100"),
        ("B 400-400", "B 400-750", "B 400-1050"),
    )[run.maker][(32, 45, 63).index(run.motor_kw)]


def _serial(run, part=0):
    return str(400000 + (run.well * 7919 + run.number * 613 + part * 104729) % 500000)


def _months():
    """Each well's months: one of its runs, the month's first day, and the hours worked."""
    for run in (r for r in RUNS if r.number == 1):
        spans = [
            (r.started, r.stopped or LAST_DAY + timedelta(1)) for r in RUNS if r.well == run.well
        ]
        first = run.started.replace(day=1)
        while first <= LAST_DAY:
            after = (first + timedelta(32)).replace(day=1)
            hours = sum(24 * max(0, (min(b, after) - max(a, first)).days) for a, b in spans)
            hours -= sum(
                _hours(s) for s in STOPS if s.well == run.well and first <= s.stopped.date() < after
            )
            yield run, first, hours
            first = after


def _hours(stop):
    return (stop.restarted - stop.stopped) // timedelta(hours=1)


def _trips(words):
    return [(s, words[s.stopped.day % 3]) for s in sorted(STOPS, key=lambda s: s.stopped)]


def _sheet(header, rows, above=(), below=()):
    """Rows of a table. In each line of the header, "|" parts the cells."""
    headers = [header] if isinstance(header, str) else header
    return [*([line] for line in above), *map(_cells, headers), *rows, *below]


def _merge(sheet):
    """Merge each "<" into the cell on its left, and each "^" into the cell above."""
    marks = {(c.row, c.column): c.value for row in sheet for c in row}
    for (row, column), value in marks.items():
        if value in (None, "<", "^"):
            continue
        bottom, right = row, column
        while marks.get((row, right + 1)) == "<":
            right += 1
        while marks.get((bottom + 1, column)) == "^":
            bottom += 1
        if (bottom, right) != (row, column):
            sheet.merge_cells(start_row=row, start_column=column, end_row=bottom, end_column=right)


def _xlsx(path, sheets, dates="DD.MM.YYYY"):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if value == "" else value for value in row])
        for cell in (c for row in sheet for c in row if isinstance(c.value, date)):
            cell.number_format = dates + (" hh:mm" if isinstance(cell.value, datetime) else "")
        _merge(sheet)
    book.save(path)


def _csv(path, rows, delimiter=",", encoding="utf-8"):
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)


def ru_signed_register(folder):
    """A printed register with a title, a row of column numbers, totals and a signature."""
    header = (
        "№ п/п|Месторождение|Куст|№ скв.|Типоразмер УЭЦН|Дата монтажа|Дата запуска в работу|"
        "Дата остановки|Дата демонтажа|Наработка, сут.|Причина остановки|Отказавший узел"
    )
    rows = [
        [
            i,
            RU_FIELD[r.field],
            _pad(r),
            r.well,
            _ru_pump(r),
            r.installed,
            r.started,
            r.stopped,
            r.pulled,
            _days(r),
            RU.get(r.reason, "в работе"),
            RU_PART.get(r.reason),
        ]
        for i, r in enumerate(BY_START, 1)
    ]
    above = ["ООО «Кедрнефть»", "Сведения о работе УЭЦН за 2020-2024 гг.", None]
    below = [
        [None, "Итого:", *[None] * 7, sum(map(_days, RUNS))],
        [],
        [None, "Ведущий технолог ПТО", None, None, "____________", "Сафин Р.М."],
    ]
    _xlsx(
        folder / "Сведения о работе УЭЦН.xlsx",
        {"Лист1": _sheet(header, [list(range(1, 13)), *rows], above, below)},
    )


def ru_service_base_history(folder):
    """A service base's equipment history, with a header section for each part and for dates."""
    header = [
        "Объект|<|<|Насос|<|<|Электродвигатель|<|<|Дата|<|<|<|НнО, сут|Подъем|<",
        "ЦДНГ|М-е|Скв.|Тип|Зав. №|Изготовитель|Тип|Зав. №|Нов/рем|монтажа|запуска|"
        "остановки|демонтажа|^|Категория|Причина",
    ]
    rows = [
        [
            f"ЦДНГ-{r.shop}",
            RU_FIELD[r.field],
            r.well,
            _ru_pump(r),
            _serial(r),
            RU_MAKER[r.maker],
            _ru_motor(r),
            _serial(r, 1),
            "рем" if r.number % 2 else "нов",
            r.installed,
            r.started,
            r.stopped,
            r.pulled,
            _days(r),
            _by(r, "Отказ", "ГТМ"),
            RU_SHORT.get(r.reason),
        ]
        for r in RUNS
    ]
    _xlsx(
        folder / "Движение оборудования.xlsx",
        {"База": _sheet(header, rows, ["Движение погружного оборудования ЦБПО ЭПУ"])},
    )


def ru_technologist_shorthand(folder):
    """A technologist's Windows CSV with clipped headers, short years and shorthand reasons."""
    header = "М/р|Куст|Скв|ГНО|Нсп, м|Д. зап.|Д. ост.|Отраб., сут|Прич. ост.|Qж|Прим."
    rows = [
        [
            RU_FIELD[r.field],
            _pad(r),
            r.well,
            _ru_pump(r),
            _depth(r),
            _text(r.started, "%d.%m.%y"),
            _text(r.stopped, "%d.%m.%y", "-"),
            _days(r),
            RU_SHORT.get(r.reason, "-"),
            f"{r.motor_kw + r.well % 17},{r.number % 10}",
            "вынос мехпримесей" if r.well % 9 == 0 else None,
        ]
        for r in RUNS
    ]
    _csv(folder / "наработка.csv", _sheet(header, rows), ";", "cp1251")


def ru_yearly_pulls_and_stock(folder):
    """A sheet of pulls for each year, and the running stock on the last day in another book."""
    header = (
        "Месторождение|Скважина|Тип установки|Дата пуска|Дата отключения|Дата подъема|"
        "Отработано суток|Причина подъема"
    )
    _xlsx(
        folder / "Подъемы УЭЦН.xlsx",
        {
            str(year): _sheet(
                header,
                [
                    [
                        RU_FIELD[r.field],
                        f"скв. {r.well}",
                        _ru_pump(r),
                        r.started,
                        r.stopped,
                        r.pulled,
                        _days(r),
                        RU[r.reason],
                    ]
                    for r in ENDED
                    if r.stopped.year == year
                ],
                [f"Подъемы УЭЦН за {year} год"],
            )
            for year in range(2020, 2025)
        },
    )
    rows = [
        [RU_FIELD[r.field], f"скв. {r.well}", _ru_pump(r), _depth(r), r.started, _days(r)]
        for r in RUNNING
    ]
    _xlsx(
        folder / "Действующий фонд.xlsx",
        {
            "Фонд": _sheet(
                "Месторождение|Скважина|Тип установки|Глубина спуска|Дата пуска|Текущая наработка",
                rows,
                ["Работающий фонд УЭЦН по состоянию на 31.12.2024 г."],
            )
        },
    )


def ru_commission_without_starts(folder):
    """The commission's lists give a stop and a run length; the well list gives the last start."""

    def rows(outcome):
        return [
            [
                r.shop,
                RU_FIELD[r.field],
                r.well,
                _ru_pump(r),
                r.stopped,
                _days(r),
                RU[r.reason],
                r.pulled + timedelta(12),
            ]
            for r in ENDED
            if r.outcome == outcome
        ]

    header = "Цех|Месторождение|Скв. №|УЭЦН|Дата {}|ННО, сут|{}|Дата разбора"
    wells = [[r.shop, RU_FIELD[r.field], r.well, "ЭЦН", "в работе", r.started] for r in RUNNING]
    _xlsx(
        folder / "ПДК.xlsx",
        {
            "Отказы": _sheet(header.format("отказа", "Признак отказа"), rows("failed")),
            "ГТМ": _sheet(header.format("остановки", "Вид мероприятия"), rows("pulled")),
            "Фонд на 31.12.2024": _sheet(
                "Цех|Месторождение|Скв. №|Способ экспл.|Состояние|Дата запуска после ремонта", wells
            ),
        },
    )


def ru_dispatcher_state_log(folder):
    """A dispatcher's log of changes of state, with short stops among the workovers."""
    events = []
    for r in RUNS:
        events.append((_at(r.started, r), r, "В работе", "Запуск после монтажа УЭЦН"))
        if r.stopped:
            state = _by(r, "Остановлена по отказу", "Остановлена под ГТМ")
            events += [
                (_at(r.stopped, r), r, state, RU[r.reason]),
                (_at(r.pulled, r), r, "В ремонте", "Подъем УЭЦН"),
            ]
    for s, why in _trips(RU_TRIPS):
        events += [(s.stopped, s, "В простое", why), (s.restarted, s, "В работе", "Перезапуск")]
    rows = [
        [_text(when, "%d.%m.%Y %H:%M"), RU_FIELD[r.field], r.well, state, why]
        for when, r, state, why in sorted(events, key=lambda e: e[0])
    ]
    _csv(
        folder / "Журнал состояний.csv",
        _sheet("Дата и время|Месторождение|Скважина|Новое состояние|Причина", rows),
        ";",
        "utf-8-sig",
    )


def ru_accounting_export(folder):
    """A UTF-16 export from an accounting system, with its empty date and a yes/no flag."""
    header = (
        "Номер документа|Подразделение|Скважина|Номенклатура|ДатаМонтажа|ДатаЗапуска|"
        "ДатаОстановки|ПризнакОтказа|ПричинаОстановки|Проведен"
    )
    rows = [
        [
            f"КН-{i:06}",
            f"ЦДНГ-{r.shop}",
            f"{r.well} {RU_FIELD[r.field]}",
            _ru_pump(r),
            *(
                _text(day, "%d.%m.%Y 0:00:00", "01.01.0001 0:00:00")
                for day in (r.installed, r.started, r.stopped)
            ),
            _by(r, "Да", "Нет", "Нет"),
            RU.get(r.reason),
            "Да",
        ]
        for i, r in enumerate(BY_START, 1)
    ]
    _csv(folder / "Выгрузка.csv", _sheet(header, rows), "\t", "utf-16")


def ru_rental_workbook(folder):
    """A rental contractor's book: rates, the register with a status, and monthly hours."""
    rates = [[f"УЭЦН с ПЭД {kw} кВт", "сут", kw * 55, date(2024, 1, 1)] for kw in (32, 45, 63)]
    rows = [
        [
            RU_FIELD[r.field],
            f"{r.well}Р",
            r.number,
            _ru_pump(r),
            r.motor_kw,
            r.started,
            r.stopped,
            _by(r, "Отказ", "Плановый подъем", "В эксплуатации"),
            _days(r),
            365,
            r.started + timedelta(365),
        ]
        for r in RUNS
    ]
    months = [
        [
            RU_FIELD[r.field],
            f"{r.well}Р",
            _text(month, "%m.%Y"),
            hours,
            round(hours * (0.3 + r.well % 7 / 10), 1),
        ]
        for r, month, hours in _months()
    ]
    _xlsx(
        folder / "Прокат УЭЦН.xlsx",
        {
            "Ставки": _sheet("Наименование|Ед. изм.|Цена без НДС, руб.|Действует с", rates),
            "Реестр": _sheet(
                "Месторождение|Скважина|№ спуска|Насос|Мощность ПЭД, кВт|Дата ввода в "
                "эксплуатацию|Дата остановки|Статус|Факт. наработка|Гарант. срок, сут|"
                "Дата окончания гарантии",
                rows,
            ),
            "МЭР": _sheet("Месторождение|Скважина|Период|Время работы, ч|Добыча нефти, т", months),
        },
    )


def ru_shop_books_with_downtime(folder):
    """A book for each shop, with dates and times apart and a sheet of short stops."""

    def split(moment):
        return [moment.date(), moment.time()] if moment else [None, None]

    for shop in (1, 2, 3):
        runs = [r for r in RUNS if r.shop == shop]
        rows = [
            [
                RU_FIELD[r.field],
                r.well,
                _ru_motor(r),
                *split(_at(r.started, r)),
                *split(_at(r.stopped, r)),
                RU_SHORT.get(r.reason),
                r.pulled,
            ]
            for r in runs
        ]
        stops = [
            [RU_FIELD[s.field], s.well, *split(s.stopped), *split(s.restarted), _hours(s), why]
            for s, why in _trips(RU_TRIPS)
            if s.well in {r.well for r in runs}
        ]
        _xlsx(
            folder / f"ЦДНГ-{shop}.xlsx",
            {
                "УЭЦН": _sheet(
                    "Площадь|№ скважины|ПЭД|Дата запуска|Время запуска|Дата остановки|"
                    "Время остановки|Причина ремонта|Дата демонтажа",
                    rows,
                ),
                "Простои": _sheet(
                    "Площадь|№ скважины|Дата остановки|Время остановки|Дата запуска|"
                    "Время запуска|Простой, ч|Причина простоя",
                    stops,
                ),
            },
        )


def ru_wells_in_merged_blocks(folder):
    """Fields as bands with subtotals, each well merged over its runs, words in the date column."""
    rows = []
    for field, name in enumerate(RU_FIELD):
        runs = [r for r in RUNS if r.field == field]
        rows.append([f"{name} месторождение", *"<" * 7])
        rows += [
            [
                *((r.well, _pad(r)) if r.number == 1 else "^^"),
                r.number,
                _ru_pump(r),
                _text(r.started, "%d.%m.%Yг."),
                _text(r.stopped, "%d.%m.%Yг.", "в работе"),
                _days(r),
                RU.get(r.reason),
            ]
            for r in runs
        ]
        rows.append(["Средняя по месторождению", *"<" * 5, sum(map(_days, runs)) // len(runs)])
    _xlsx(
        folder / "История скважин.xlsx",
        {
            "История": _sheet(
                "Скважина|Куст|Рейс|Спущенное оборудование|Запуск|Остановка|МРП|Причина подъёма",
                rows,
                ["История эксплуатации скважин, оборудованных УЭЦН", None],
            )
        },
    )


def en_permian_tracker(folder):
    """An engineer's tracker with a status column, behind a summary sheet."""
    header = (
        "Well Name|API #|Area|ESP Vendor|Pump|HP|PSD (ft)|Install Date|Start-Up Date|"
        "Date Down|Pull Date|DOL|Status|Comments"
    )
    rows = [
        [
            f"Harlan Ranch {r.well}H",
            f"42-329-{41000 + r.well}",
            US_FIELD[r.field],
            MAKER[r.maker],
            _pump(r),
            _hp(r),
            round(_depth(r) * 3.28),
            r.installed,
            r.started,
            r.stopped,
            r.pulled,
            _days(r),
            _by(r, "Failed", "Pulled - No Failure", "Running"),
            EN.get(r.reason),
        ]
        for r in RUNS
    ]
    summary = [
        [name, sum(r.maker == i for r in RUNS), sum(r.maker == i for r in RUNNING)]
        for i, name in enumerate(MAKER)
    ]
    _xlsx(
        folder / "ESP Tracker.xlsx",
        {
            "Summary": _sheet("Vendor|Installs|Running", summary, ["ESP scorecard"]),
            "Tracker": _sheet(header, rows, ["ESP Run Life Tracker", "Updated 12/31/2024", None]),
        },
        "M/D/YYYY",
    )


def en_warehouse_extract(folder):
    """A database extract with clipped upper-case names, a flag, NULLs and an end-of-time date."""
    header = (
        "RUN_ID|WELL_NM|FLD_NM|RUN_SEQ|INSTL_DT|START_DT|STOP_DT|FAIL_IND|PULL_RSN_DESC|"
        "MFR_NM|MTR_HP|ROW_UPDT_TS"
    )
    rows = [
        [
            7000 + i,
            f"P-{r.well}",
            US_FIELD[r.field].upper(),
            r.number,
            r.installed,
            r.started,
            r.stopped or "9999-12-31",
            _by(r, "Y", "N", "N"),
            EN.get(r.reason, "NULL").upper(),
            MAKER[r.maker],
            _hp(r),
            "2024-12-31 23:10:04",
        ]
        for i, r in enumerate(BY_START)
    ]
    _csv(folder / "V_ESP_RUN_HIST.csv", _sheet(header, rows), "|")


def en_north_sea_register(folder):
    """A platform register with sections, where a failure date stands beside a shut-in date."""
    header = [
        "Well details|<|<|Completion|<|Key dates|<|<|<|<|Run life|<|Remarks",
        "Asset|Well|ESP no.|Supplier|Depth (m MDBRT)|Installed|Commissioned|Failed|"
        "Planned shut-in|Recovered|Days|Years|^",
    ]
    rows = [
        [
            UK_FIELD[r.field],
            f"{'AB'[r.field]}{r.well}",
            r.number,
            MAKER[r.maker],
            _depth(r),
            r.installed,
            r.started,
            _by(r, r.stopped, None),
            _by(r, None, r.stopped),
            r.pulled,
            _days(r),
            round(_days(r) / 365.25, 2),
            EN.get(r.reason),
        ]
        for r in RUNS
    ]
    _xlsx(
        folder / "ESP Register Rev C.xlsx",
        {
            "Register": _sheet(
                header, rows, ["Northern assets ESP register", "Data correct to 31 December 2024"]
            )
        },
        "DD-MMM-YY",
    )


def en_benchmark_submission(folder):
    """A joint-industry benchmarking return, with long headers and a sheet of definitions."""
    header = (
        "Company|Field Name|Well ID|Production Period No.|Date Installed|Date Started|"
        "Date Failed / Shut Down|Date Pulled|Production Period Status|ESP System Failed?|"
        "Reason for Pull: Specific|Primary Failed Item|Duration (days)"
    )
    rows = [
        [
            "Larkspur Energy",
            US_FIELD[r.field],
            f"LE-{r.well}",
            r.number,
            r.installed,
            r.started,
            r.stopped,
            r.pulled,
            _by(r, "Completed", "Completed", "Still Running"),
            _by(r, "Yes", "No", "No"),
            EN.get(r.reason, "N/A"),
            EN_PART.get(r.reason) or "N/A",
            _days(r),
        ]
        for r in RUNS
    ]
    terms = [
        ["Date Started", "First start after installation", "Date"],
        ["ESP System Failed?", "The system could no longer lift fluid", "Yes / No"],
    ]
    _xlsx(
        folder / "Benchmark return 2024.xlsx",
        {"Definitions": _sheet("Parameter|Meaning|Format", terms), "Data": _sheet(header, rows)},
        "YYYY/MM/DD",
    )


def en_vendor_pulls_and_actives(folder):
    """A vendor's two American CSV reports: pulled units in shorthand, and active units."""

    def unit(r):
        return [
            "Larkspur",
            f"Mabry Unit #{r.well}",
            _serial(r),
            _pump(r),
            _text(r.started, "%m/%d/%Y"),
        ]

    common = "Customer|Lease / Well|Pump S/N|Pump Type|Start Date|"
    pulls = [
        [
            *unit(r),
            _text(r.stopped, "%m/%d/%Y"),
            _text(r.pulled, "%m/%d/%Y"),
            f"{_days(r):,}",
            EN_SHORT[r.reason],
        ]
        for r in reversed(ENDED)
    ]
    _csv(
        folder / "Pull Report.csv",
        _sheet(common + "Stop Date|Pull Date|Run Days|RFP", pulls),
        encoding="cp1252",
    )
    _csv(
        folder / "Active Units.csv",
        _sheet(
            common + "Days Running|Hz",
            [[*unit(r), f"{_days(r):,}", 52 + r.well % 9] for r in RUNNING],
            ["Active ESP installations as of 12/31/2024", None],
        ),
        encoding="cp1252",
    )


def en_lift_event_history(folder):
    """A surveillance system's event history: installs, starts, trips, failures and pulls."""
    events = []
    for r in RUNS:
        events += [
            (_at(r.installed, r), r, "ESP Installed", _pump(r)),
            (_at(r.started, r), r, "Initial Start", None),
        ]
        if r.stopped:
            kind = _by(r, "ESP Failure", "Shut In for Planned Workover")
            events += [
                (_at(r.stopped, r), r, kind, EN[r.reason]),
                (_at(r.pulled, r), r, "ESP Pulled", None),
            ]
    for s, why in _trips(EN_TRIPS):
        events += [(s.stopped, s, "Trip", why), (s.restarted, s, "Restart", None)]
    rows = [
        [f"WELL_{r.well}", US_FIELD[r.field], when.isoformat(), kind, note]
        for when, r, kind, note in sorted(events, key=lambda e: e[0], reverse=True)
    ]
    _csv(folder / "lift_events.csv", _sheet("wellName|field|timestamp|eventType|detail", rows))


def en_operations_workbook(folder):
    """A Canadian operations book: service rig jobs, the run history, and a downtime log."""
    jobs = [
        [
            f"Pad {'NS'[r.field]} P{r.well}",
            f"AFE{_serial(r, 2)}",
            "Well servicing",
            r.pulled - timedelta(1),
            r.pulled + timedelta(1),
            f"Rig {r.shop}",
            60000 + 9 * _depth(r),
        ]
        for r in ENDED
    ]
    rows = [
        [
            f"Pad {'NS'[r.field]} P{r.well}",
            f"ESP #{r.number}",
            MAKER[r.maker],
            r.started,
            r.stopped,
            _days(r),
            _by(r, "Failure", "Proactive"),
            EN.get(r.reason),
        ]
        for r in RUNS
    ]
    stops = [
        [
            f"Pad {'NS'[s.field]} P{s.well}",
            s.stopped,
            s.restarted,
            _hours(s),
            why,
            round(_hours(s) * 1.7, 1),
        ]
        for s, why in _trips(EN_TRIPS)
    ]
    _xlsx(
        folder / "Artificial lift.xlsx",
        {
            "Rig jobs": _sheet("Well|AFE|Job Type|Job Start|Job End|Rig|Field Est. ($)", jobs),
            "ESP history": _sheet(
                "Well|String|OEM|Online Date|Offline Date|Runtime (d)|Pull Type|Reason", rows
            ),
            "Downtime": _sheet("Well|Down At|Back On|Hours Down|Reason|Deferred (m3)", stops),
        },
        "YYYY-MM-DD",
    )


def en_runs_across_the_page(folder):
    """One row for each well, with its successive runs in blocks of columns."""
    most = max(r.number for r in RUNS)
    header = [
        "Field|Well" + "".join(f"|Run {n}|<|<|<" for n in range(1, most + 1)),
        "^|^" + "|Start|Stop|Days|Result" * most,
    ]
    rows = [
        [
            UK_FIELD[last.field],
            f"W-{last.well}",
            *(
                cell
                for r in RUNS
                if r.well == last.well
                for cell in (
                    r.started,
                    r.stopped,
                    _days(r),
                    _by(r, "Failed", "Elective pull", "Running"),
                )
            ),
        ]
        for last in RUNNING
    ]
    _xlsx(
        folder / "Run life by well.xlsx",
        {"Matrix": _sheet(header, rows, ["ESP run lives to 31/12/2024"])},
        "DD/MM/YYYY",
    )


def en_reliability_input(folder):
    """An analyst's table where running units end on the cut-off day and a letter tells them."""
    header = "Well|Field|Mfr|Run #|Started|End Date|Age (days)|F/P/R|Failed Comp.|Age Band"
    rows = [
        [
            r.well,
            UK_FIELD[r.field],
            MAKER[r.maker],
            r.number,
            _text(r.started, "%d/%m/%Y"),
            _text(r.stopped or LAST_DAY, "%d/%m/%Y"),
            _days(r),
            _by(r, "F", "P", "R"),
            EN_PART.get(r.reason),
            "<1 yr" if _days(r) < 365 else "1 yr+",
        ]
        for r in sorted(RUNS, key=_days)
    ]
    key = "F = failed; P = pulled in working order; R = running at cut-off (31/12/2024)"
    _csv(folder / "mttf input.csv", _sheet(header, rows, below=[[], [key]]), encoding="utf-8-sig")


def es_colombian_run_life(folder):
    """A Colombian run-life base in capitals, with a state and a reason for each pulling."""
    header = (
        "ITEM|CAMPO|POZO|CORRIDA|PROVEEDOR|BOMBA|FECHA INSTALACIÓN|FECHA ARRANQUE|"
        "FECHA PARADA|FECHA PULLING|RUN LIFE (DÍAS)|ESTADO|MOTIVO DE PULLING"
    )
    rows = [
        [
            i,
            ES_FIELD[r.field].upper(),
            f"{('PAL', 'CVE')[r.field]}-{r.well}",
            r.number,
            MAKER[r.maker],
            _pump(r),
            r.installed,
            r.started,
            r.stopped,
            r.pulled,
            _days(r),
            _by(r, "FALLADO", "RETIRADO SIN FALLA", "OPERANDO"),
            ES.get(r.reason, "").upper(),
        ]
        for i, r in enumerate(RUNS, 1)
    ]
    _xlsx(
        folder / "Base Run Life BES.xlsx",
        {
            "BD": _sheet(
                header,
                rows,
                ["GERENCIA DE PRODUCCIÓN", "SEGUIMIENTO RUN LIFE BES - CORTE 31/12/2024"],
            )
        },
        "DD/MM/YYYY",
    )


def es_ecuadorian_field_sheets(folder):
    """A sheet for each field, with a two-level header and a cross under the kind of pull."""
    header = [
        "Pozo|W.O. N°|Equipo BES|<|<|Fechas|<|<|Días de operación|Tipo de salida|<|Observaciones",
        "^|^|Compañía|Bomba|HP|Arranque|Apagado|Pulling|^|Falla|Programada|^",
    ]
    _xlsx(
        folder / "Historial BES.xlsx",
        {
            name: _sheet(
                header,
                [
                    [
                        f"{name} {r.well}",
                        r.number,
                        MAKER[r.maker],
                        _pump(r),
                        _hp(r),
                        r.started,
                        r.stopped,
                        r.pulled,
                        _days(r),
                        _by(r, "X", None),
                        _by(r, None, "X"),
                        ES.get(r.reason, "Equipo operando"),
                    ]
                    for r in RUNS
                    if r.field == field
                ],
                [f"Historial de equipos electrosumergibles, campo {name}", None],
            )
            for field, name in enumerate(ES_FIELD)
        },
        "DD-MMM-YYYY",
    )


def es_argentine_exports(folder):
    """Latin-1 exports with abbreviated headers, beside monthly production with decimal commas."""
    rows = [
        [
            ES_FIELD[r.field],
            f"PCV-{r.well}",
            "BES",
            _depth(r),
            *(_text(day, "%d/%m/%Y") for day in (r.installed, r.started, r.stopped)),
            _days(r),
            ES_SOUTH.get(r.reason),
        ]
        for r in BY_START
    ]
    _csv(
        folder / "instalaciones.csv",
        _sheet(
            "Yacimiento|Pozo|Sist. Extr.|Prof. Bba.|F. Bajada|F. Puesta en Marcha|F. Paro|"
            "Días Marcha|Motivo Interv.",
            rows,
        ),
        ";",
        "latin-1",
    )
    months = [
        [
            f"PCV-{r.well}",
            month.year,
            month.month,
            *(f"{x:.2f}".replace(".", ",") for x in (hours / 24, hours * 0.41, hours * 2.9)),
        ]
        for r, month, hours in _months()
    ]
    _csv(
        folder / "produccion.csv",
        _sheet("Pozo|Año|Mes|Días efectivos|Petróleo m3|Agua m3", months),
        ";",
        "latin-1",
    )


def es_mexican_pulls_and_census(folder):
    """Past units by stop and days run, a census of running wells, and dates in Spanish words."""

    def day(value):
        return _spelt(value, "ene feb mar abr may jun jul ago sep oct nov dic", "{0:02}-{1}-{3}")

    past = [
        [
            ES_FIELD[r.field],
            f"{ES_FIELD[r.field]}-{r.well}",
            MAKER[r.maker],
            day(r.stopped),
            _days(r),
            _by(r, "Correctivo", "Programado"),
            ES[r.reason],
        ]
        for r in ENDED
    ]
    now = [
        [
            ES_FIELD[r.field],
            f"{ES_FIELD[r.field]}-{r.well}",
            MAKER[r.maker],
            day(r.started),
            50 + r.well % 9,
            r.motor_kw * 14,
        ]
        for r in RUNNING
    ]
    _xlsx(
        folder / "Estadística BEC.xlsx",
        {
            "Aparejos recuperados": _sheet(
                "Campo|Pozo|Cía.|Fecha de paro|Días operados|Tipo de intervención|Causa",
                past,
                below=[["Promedio", None, None, None, sum(map(_days, ENDED)) // len(ENDED)]],
            ),
            "Censo": _sheet(
                "Campo|Pozo|Cía.|Inicio de operación|Frec. (Hz)|Qo (bpd)",
                now,
                ["Pozos BEC operando al 31 de diciembre de 2024", None],
            ),
        },
    )


def es_register_with_trips(folder):
    """A register with a failure flag and dashes for no value, beside a CSV log of short stops."""
    rows = [
        [
            f"Pozo {r.well}",
            ES_FIELD[r.field],
            MAKER[r.maker],
            _serial(r),
            r.started,
            r.stopped or "--",
            _by(r, "Sí", "No", "--"),
            ES.get(r.reason, "En servicio"),
            _days(r),
            730,
        ]
        for r in RUNS
    ]
    _xlsx(
        folder / "Control de equipos.xlsx",
        {
            "Hoja1": _sheet(
                "Nombre del pozo|Área|Fabricante|Serial bomba|Fecha de inicio|Fecha de fin|¿Falló?|"
                "Razón de extracción|Tiempo de vida (días)|Meta (días)",
                rows,
            )
        },
        "DD/MM/YYYY",
    )
    stops = [
        [
            f"Pozo {s.well}",
            *(
                _text(moment, form)
                for moment in (s.stopped, s.restarted)
                for form in ("%d/%m/%Y", "%H:%M")
            ),
            _hours(s),
            why,
            _hours(s) * 11,
        ]
        for s, why in _trips(ES_TRIPS)
    ]
    _csv(
        folder / "Bitácora de paros.csv",
        _sheet(
            "Pozo|Fecha paro|Hora paro|Fecha arranque|Hora arranque|Horas fuera|Causa del paro|"
            "Diferida (bls)",
            stops,
        ),
        ";",
        "cp1252",
    )


LAYOUTS = [
    ru_signed_register,
    ru_service_base_history,
    ru_technologist_shorthand,
    ru_yearly_pulls_and_stock,
    ru_commission_without_starts,
    ru_dispatcher_state_log,
    ru_accounting_export,
    ru_rental_workbook,
    ru_shop_books_with_downtime,
    ru_wells_in_merged_blocks,
    en_permian_tracker,
    en_warehouse_extract,
    en_north_sea_register,
    en_benchmark_submission,
    en_vendor_pulls_and_actives,
    en_lift_event_history,
    en_operations_workbook,
    en_runs_across_the_page,
    en_reliability_input,
    es_colombian_run_life,
    es_ecuadorian_field_sheets,
    es_argentine_exports,
    es_mexican_pulls_and_census,
    es_register_with_trips,
]
WITH_STOPS = [
    ru_dispatcher_state_log,
    ru_shop_books_with_downtime,
    en_lift_event_history,
    en_operations_workbook,
    es_register_with_trips,
]
