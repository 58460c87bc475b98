"""Synthetic layouts of the fleet's records, model-written without sight of the reader."""

import csv
from datetime import date, datetime, time, timedelta
from itertools import groupby

from openpyxl import Workbook

from tests.ingest.layouts.fleet import FAILURES, LAST_DAY, PLANS, RUNS, STOPS


def reasons(words):
    return dict(zip(FAILURES + PLANS, words.split("|"), strict=True))


RU = reasons(
    "Снижение изоляции|Заклинивание УЭЦН|Отсутствие подачи|Слом вала|Пробой обмотки ПЭД|"
    "Проведение ГРП|Оптимизация|Перевод под нагнетание|Геофизические исследования"
)
RU_SHORT = reasons("R-0|клин|н/п|слом вала|КЗ ПЭД|ГТМ (ГРП)|ИДН|в ППД|ПГИ")
EN = reasons(
    "Grounded downhole|Pump locked up|No fluid to surface|Twisted shaft|Burnt motor|"
    "Refrac|Upsize|Convert to injector|Production logging"
)
EN_SHORT = reasons("GND DH|STUCK PMP|NO FLOW|BRKN SHAFT|MTR BURN|FRAC|UPSIZE|CTI|RUN LOGS")
ES = reasons(
    "Bajo aislamiento|Bomba atascada|Sin aporte|Eje roto|Motor quemado|Fracturamiento|"
    "Rediseño por incremento|Conversión a inyector|Toma de registros"
)
RU_FIELD, RU_MAKER = ("Кедровое", "Южно-Озёрное"), ("Борец", "Новомет", "Алнас")
EN_FIELD, MAKER = ("Antelope Draw", "Salt Fork"), ("SLB", "Baker Hughes", "Summit")
ES_FIELD = ("El Cardón", "Caño Verde")
RU_DAY, US_DAY, ES_DAY = "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y"
ENDED = sorted((r for r in RUNS if r.stopped), key=lambda r: (r.stopped, r.well))
LIVE = [r for r in RUNS if not r.stopped]
BY_START = sorted(RUNS, key=lambda r: (r.started, r.well))


def life(r):
    return ((r.stopped or LAST_DAY) - r.started).days


def pad(r):
    return 1 + (r.well - 101) // 6


def rate(r):
    return {32: 50, 45: 80, 63: 125}[r.motor_kw]


def depth(r):
    return 1850 + r.well * 37 % 60 * 10


def ecn(r):
    return f"ЭЦН5-{rate(r)}-{depth(r) // 50 * 50}"


def ped(r):
    return f"ПЭД {r.motor_kw}-117"


def pump(r):
    return ("DN", "FLEX", "SF")[r.maker] + str(rate(r) * 10)


def hp(r):
    return round(r.motor_kw * 1.341)


def serial(r):
    return 480000 + r.well * 131 + r.number * 7919


def fail(r, value, other=None):
    return value if r.outcome == "failed" else other


def plan(r, value, other=None):
    return value if r.outcome == "pulled" else other


def pick(r, *words):
    return words[("failed", "pulled", "running").index(r.outcome)]


def text(day, form, blank=""):
    return day.strftime(form) if day else blank


def hours(stop):
    return (stop.restarted - stop.stopped).seconds // 3600


def numbered(rows):
    return [[n, *row] for n, row in enumerate(rows, 1)]


def at(r, day):
    return day and datetime.combine(day, time(7 + (r.well + day.day) % 14, day.day % 4 * 15))


def spanish_day(day):
    months = ["ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sep", "oct", "nov", "dic"]
    return f"{day.day:02}-{months[day.month - 1]}-{day:%y}" if day else ""


def table(header, rows, *titles):
    return [*([title] for title in titles), header.split("|"), *rows]


def book(path, sheets, merges=(), day="DD.MM.YYYY"):
    """Write sheets of rows; the merges apply to the first sheet."""
    workbook = Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for y, row in enumerate(rows, 1):
            for x, value in enumerate(row, 1):
                cell = sheet.cell(y, x, None if value == "" else value)
                if isinstance(value, date):
                    cell.number_format = day + " hh:mm" * isinstance(value, datetime)
    for cells in merges:
        workbook.worksheets[0].merge_cells(cells)
    workbook.save(path)


def flat(path, rows, delimiter=",", encoding="utf-8", **options):
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=delimiter, **options).writerows(rows)


def months_worked():
    """Yield a well's first run, a month of 2024, its calendar hours and the hours worked."""
    for month in range(1, 13):
        first, last = datetime(2024, month, 1), datetime(2024 + month // 12, month % 12 + 1, 1)

        def within(begin, end, first=first, last=last):
            return max(0, (min(end or last, last) - max(begin, first)).total_seconds() / 3600)

        for well, runs in groupby(RUNS, lambda r: r.well):
            runs = list(runs)
            worked = sum(within(at(r, r.started), at(r, r.stopped)) for r in runs)
            worked -= sum(within(s.stopped, s.restarted) for s in STOPS if s.well == well)
            yield runs[0], first.date(), (last - first).days * 24, round(worked)


def ru_technologists_journal(folder):
    """A titled journal with column numbers under the header, shorthand and a signature."""
    rows = numbered(
        [
            f"ЦДНГ-{r.shop}",
            RU_FIELD[r.field],
            pad(r),
            r.well,
            ecn(r),
            depth(r),
            r.installed,
            r.started,
            r.stopped,
            r.pulled,
            life(r),
            RU_SHORT.get(r.reason, "в работе"),
        ]
        for r in BY_START
    )
    book(
        folder / "Журнал УЭЦН.xlsx",
        {
            "Журнал": table(
                "№ п/п|Цех|М-е|Куст|№ скв.|Типоразмер|Нсп, м|Дата монт.|"
                "Дата зап.|Дата ост.|Дата демонт.|"
                "Нар-ка, сут|Причина ост.",
                [
                    list(range(1, 14)),
                    *rows,
                    [],
                    [None, "Ведущий технолог", None, None, "Сафин Р.М."],
                ],
                "Журнал учёта работы УЭЦН по состоянию на 31.12.2024",
                None,
            )
        },
        ["A1:M1"],
    )


def ru_accounting_export(folder):
    """A Windows-1251 export with timestamps, decimal commas and a failure flag."""
    form = "%d.%m.%Y %H:%M:%S"
    flat(
        folder / "выгрузка_ГНО.csv",
        table(
            "Месторождение|Скважина|Способ эксплуатации|Номер спуска|Дата и время запуска|"
            "Дата и время остановки|Признак отказа|Причина подъема|Изготовитель|Qж, м3/сут",
            [
                [
                    RU_FIELD[r.field],
                    r.well,
                    "ЭЦН",
                    r.number,
                    text(at(r, r.started), form),
                    text(at(r, r.stopped), form),
                    pick(r, "Да", "Нет", ""),
                    RU.get(r.reason),
                    RU_MAKER[r.maker],
                    f"{rate(r) * 0.93:.1f}".replace(".", ","),
                ]
                for r in RUNS
            ],
        ),
        ";",
        "cp1251",
    )


def ru_rental_base_history(folder):
    """A contractor's equipment history under a two-level header, with a price list."""
    top = ["Объект", "", "", "Насос", "", "", "ПЭД", "", "", "Дата", "", "", "", "Подъём", ""]
    rows = table(
        "Месторождение|Куст|Скважина|Тип|Зав. №|Нов/рем|Тип|Зав. №|Нов/рем|монтажа|запуска|"
        "остановки|демонтажа|Категория|Причина",
        [
            [
                RU_FIELD[r.field],
                pad(r),
                r.well,
                ecn(r),
                serial(r),
                ("нов", "рем")[r.number % 2],
                ped(r),
                serial(r) + 211003,
                ("нов", "рем")[r.well % 2],
                r.installed,
                r.started,
                r.stopped,
                r.pulled,
                pick(r, "Отказ", "ГТМ", None),
                RU.get(r.reason),
            ]
            for r in RUNS
        ],
    )
    prices = table(
        "Оборудование|Ед. изм.|Ставка без НДС, руб.|Действует с",
        [[f"УЭЦН с ПЭД {kw}-117", "сутки", 900 + kw * 24, date(2024, 1, 1)] for kw in (32, 45, 63)],
    )
    book(
        folder / "Прокат ЭПУ.xlsx",
        {"Движение": [top, *rows], "Расценки": prices},
        ["A1:C1", "D1:F1", "G1:I1", "J1:M1", "N1:O1"],
    )


def ru_yearly_pulls_and_stock(folder):
    """A sheet of pulls for each year, and the operating stock in another workbook."""
    book(
        folder / "Подъёмы 2020-2024.xlsx",
        {
            f"{year} г.": table(
                "№|Месторожд.|Скв.|Тип УЭЦН|Дата пуска|Дата отключения|ННО|Причина подъёма",
                numbered(
                    [RU_FIELD[r.field], r.well, ecn(r), r.started, r.stopped, life(r), RU[r.reason]]
                    for r in runs
                ),
                f"Поднятые установки за {year} год",
            )
            for year, runs in groupby(ENDED, lambda r: r.stopped.year)
        },
    )
    book(
        folder / "Фонд ЭЦН.xlsx",
        {
            "Фонд": table(
                "Месторожд.|Куст|Скв.|Состояние|Тип УЭЦН|"
                "Дата последнего запуска|Тек. наработка|Ндин, м",
                [
                    [
                        RU_FIELD[r.field],
                        pad(r),
                        r.well,
                        "В работе",
                        ecn(r),
                        r.started,
                        life(r),
                        depth(r) - 470,
                    ]
                    for r in LIVE
                ],
                "Действующий фонд УЭЦН на 31.12.2024",
            )
        },
    )


def ru_register_with_downtime(folder):
    """A register with a state column, and the dispatcher's log of short stops."""
    book(
        folder / "Мехфонд.xlsx",
        {
            "Наработка": table(
                "Площадь|Скважина|Двигатель|Запуск|Остановка|Состояние|Примечание",
                [
                    [
                        RU_FIELD[r.field],
                        f"скв. {r.well}",
                        ped(r),
                        r.started,
                        r.stopped or "-",
                        pick(r, "отказ", "плановый подъём", "в работе"),
                        RU.get(r.reason),
                    ]
                    for r in RUNS
                ],
            ),
            "Простои": table(
                "Площадь|Скважина|Дата остановки|Время остановки|Дата запуска|"
                "Время запуска|Простой, ч|"
                "Причина простоя",
                [
                    [
                        RU_FIELD[s.field],
                        f"скв. {s.well}",
                        s.stopped.date(),
                        s.stopped.time(),
                        s.restarted.date(),
                        s.restarted.time(),
                        hours(s),
                        ("Откл. эл/энергии", "ЗСП", "Посадка напряжения")[s.stopped.day % 3],
                    ]
                    for s in sorted(STOPS, key=lambda s: s.stopped)
                ],
            ),
        },
    )


def ru_shop_files(folder):
    """One workbook for each shop, with two-digit years and separate time columns."""
    for shop in (1, 2, 3):
        book(
            folder / f"ЦДНГ-{shop} наработка.xlsx",
            {
                "Лист1": table(
                    "Мест-ние|Скв|ГНО|Завод|Дата запуска|Время|Дата остановки|Время|Отраб. суток|"
                    "Причина остановки|Мастер",
                    [
                        [
                            RU_FIELD[r.field],
                            r.well,
                            ecn(r),
                            RU_MAKER[r.maker],
                            text(r.started, "%d.%m.%y"),
                            text(at(r, r.started), "%H:%M"),
                            text(r.stopped, "%d.%m.%y"),
                            text(at(r, r.stopped), "%H:%M"),
                            life(r),
                            RU_SHORT.get(r.reason),
                            ("Громов", "Валиев", "Ткачук")[shop - 1],
                        ]
                        for r in RUNS
                        if r.shop == shop
                    ],
                )
            },
        )


def ru_register_with_monthly_report(folder):
    """A register with failure and planned stop dates apart, beside monthly operating time."""
    book(
        folder / "Реестр УЭЦН.xlsx",
        {
            "Реестр": table(
                "Месторождение|Номер скважины|Пласт|Мощность ПЭД, кВт|"
                "Дата ввода в работу|Дата отказа|"
                "Дата остановки под ГТМ|Дата подъёма|Гарантия, сут",
                [
                    [
                        RU_FIELD[r.field],
                        r.well,
                        ("БС10", "ЮВ1")[r.field],
                        r.motor_kw,
                        r.started,
                        fail(r, r.stopped),
                        plan(r, r.stopped),
                        r.pulled,
                        365,
                    ]
                    for r in RUNS
                ],
            )
        },
    )
    flat(
        folder / "МЭР 2024.csv",
        table(
            "Период|Месторождение|Скважина|Время работы, ч|Время простоя, ч|Добыча нефти, т",
            [
                [
                    f"{month:%m.%Y}",
                    RU_FIELD[r.field],
                    r.well,
                    worked,
                    total - worked,
                    worked * 2 // 3,
                ]
                for r, month, total, worked in months_worked()
            ],
        ),
        ";",
        "utf-8-sig",
    )


def ru_printed_by_field(folder):
    """A printed report with a band and a total for each field, and merged well cells."""
    rows = table(
        "Скважина|Спуск №|Установка|Запущена|Остановлена|Наработка, сут.|Причина",
        [],
        "Сведения о наработке погружного оборудования",
        "на 31 декабря 2024 г.",
    )
    merges = []
    for field, name in enumerate(RU_FIELD):
        rows.append([f"{name} месторождение"])
        merges.append(f"A{len(rows)}:G{len(rows)}")
        mine = [r for r in RUNS if r.field == field]
        for r in mine:
            rows.append(
                [
                    r.well if r.number == 1 else None,
                    r.number,
                    ecn(r),
                    r.started,
                    r.stopped or "в работе",
                    life(r),
                    RU.get(r.reason),
                ]
            )
            if not r.stopped and r.number > 1:
                merges.append(f"A{len(rows) - r.number + 1}:A{len(rows)}")
        rows.append(["Итого по месторождению", len(mine), "", "", "", sum(map(life, mine))])
    rows.append(["ВСЕГО", len(RUNS), "", "", "", sum(map(life, RUNS))])
    book(folder / "Справка.xlsx", {"Справка": rows}, merges)


def ru_commission_lists(folder):
    """Failures and planned pulls with a stop date and run length only, and a list of wells."""

    def rows(outcome):
        return numbered(
            [RU_FIELD[r.field], r.well, ecn(r), r.stopped, life(r), RU_SHORT[r.reason]]
            for r in ENDED
            if r.outcome == outcome
        )

    book(
        folder / "К ПДК.xlsx",
        {
            "Отказы": table(
                "№|Месторождение|№ скв|УЭЦН|Дата отказа|Наработка на отказ, сут|Причина отказа",
                rows("failed"),
            ),
            "ГТМ": table(
                "№|Месторождение|№ скв|УЭЦН|Дата остановки|Наработка, сут|Вид ГТМ", rows("pulled")
            ),
            "В работе": table(
                "Месторождение|№ скв|УЭЦН|Дата запуска|Частота, Гц",
                [[RU_FIELD[r.field], r.well, ecn(r), r.started, 47 + r.well % 7] for r in LIVE],
                "Скважины в работе на 31.12.2024 г.",
            ),
        },
    )


def ru_state_changes(folder):
    """A tab-separated UTF-16 log of every change of a well's state, short stops included."""
    log = []
    for r in RUNS:
        log.append((at(r, r.started), r.field, r.well, "В работе", "Запуск после монтажа УЭЦН"))
        if r.stopped:
            log += [
                (
                    at(r, r.stopped),
                    r.field,
                    r.well,
                    "Остановлена",
                    fail(r, "Отказ: ", "ГТМ: ") + RU[r.reason],
                ),
                (at(r, r.pulled), r.field, r.well, "В ремонте", "Подъём УЭЦН"),
            ]
    for s in STOPS:
        log += [
            (s.stopped, s.field, s.well, "Остановлена", "Отключение электроэнергии"),
            (s.restarted, s.field, s.well, "В работе", "Повторный запуск"),
        ]
    flat(
        folder / "История состояний.csv",
        table(
            "Дата изменения|Месторождение|Скважина|Состояние|Причина",
            [
                [text(moment, "%d.%m.%Y %H:%M"), RU_FIELD[field], *rest]
                for moment, field, *rest in sorted(log)
            ],
        ),
        "\t",
        "utf-16",
    )


def en_engineers_tracker(folder):
    """A tracker with a status column, newest first, and a summary by vendor before it."""
    summary = table(
        "Vendor|Installs|Failures",
        [
            [name, sum(r.maker == n for r in RUNS), sum(fail(r, r.maker == n, 0) for r in RUNS)]
            for n, name in enumerate(MAKER)
        ],
        "Vendor scorecard",
    )
    book(
        folder / "ESP Tracker.xlsx",
        {
            "Summary": summary,
            "Tracker": table(
                "Field|Well Name|Run #|Vendor|Pump|Motor HP|PSD (ft)|Install Date|Start-Up Date|"
                "Date Down|Pull Date|Days Run|Status|Reason for Pull",
                [
                    [
                        EN_FIELD[r.field],
                        f"Hadley {r.well}H",
                        r.number,
                        MAKER[r.maker],
                        pump(r),
                        hp(r),
                        depth(r) * 3,
                        r.installed,
                        r.started,
                        r.stopped,
                        r.pulled,
                        life(r),
                        pick(r, "Failed", "Pulled - No Failure", "Running"),
                        EN.get(r.reason),
                    ]
                    for r in reversed(BY_START)
                ],
                "ESP Run Life Tracker",
                "Updated 12/31/2024",
                None,
            ),
        },
        day="M/D/YYYY",
    )


def en_database_dump(folder):
    """A pipe-delimited database dump with far-future end dates and a failure indicator."""
    form = "%Y-%m-%d 00:00:00"
    flat(
        folder / "AL_ESP_RUN.csv",
        table(
            "RUN_ID|FIELD_NM|WELL_NM|RUN_SEQ|INSTALL_DT|START_DT|STOP_DT|"
            "FAILURE_IND|PULL_RSN|MFR_NM|"
            "ROW_UPD_DT",
            [
                [
                    7000 + n,
                    EN_FIELD[r.field].upper(),
                    f"P-{r.well}",
                    r.number,
                    text(r.installed, form),
                    text(r.started, form),
                    text(r.stopped, form, "9999-12-31 00:00:00"),
                    fail(r, "Y", "N"),
                    EN_SHORT.get(r.reason, "NULL"),
                    MAKER[r.maker],
                    text(LAST_DAY, form),
                ]
                for n, r in enumerate(BY_START)
            ],
        ),
        "|",
    )


def en_vendor_report(folder):
    """A service company's report with sections over the header and an average at the foot."""
    top = ["Location", "", "Equipment", "", "", "Run Dates", "", "", "", "Result", "", ""]
    rows = table(
        "Field|Well|Pump Model|Stgs|Mtr HP|Installed|Started|Shut Down|Pulled|RL (days)|"
        "ESP Failure?|Findings",
        [
            [
                EN_FIELD[r.field],
                f"Unit #{r.well}",
                pump(r),
                depth(r) // 9,
                hp(r),
                r.installed,
                r.started,
                r.stopped or "N/A",
                r.pulled or "N/A",
                life(r),
                pick(r, "Yes", "No", "N/A"),
                EN.get(r.reason, "Still running"),
            ]
            for r in RUNS
        ],
    )
    foot = ["Average", *[None] * 8, round(sum(map(life, RUNS)) / len(RUNS))]
    book(
        folder / "Q4 2024 Performance Review.xlsx",
        {"Run Life": [["Quarterly ESP Performance Review"], [], top, *rows, [], foot]},
        ["A3:B3", "C3:E3", "F3:I3", "J3:L3"],
        "DD-MMM-YY",
    )


def en_active_and_pulled(folder):
    """A list of active units on a date beside a list of past runs, as two CSV files."""
    flat(
        folder / "Active ESPs 2024-12-31.csv",
        table(
            "Field|Well|Supplier|Pump Type|Start Date|Current Run Days|Hz|PIP (psi)",
            [
                [
                    EN_FIELD[r.field],
                    f"W-{r.well}",
                    MAKER[r.maker],
                    pump(r),
                    text(r.started, US_DAY),
                    life(r),
                    52 + r.well % 9,
                    300 + r.well * 17 % 400,
                ]
                for r in LIVE
            ],
        ),
    )
    flat(
        folder / "Pull History.csv",
        table(
            "Field|Well|Supplier|Pump Type|Start Date|Stop Date|Rig Date|Pull Reason|Job Cost",
            [
                [
                    EN_FIELD[r.field],
                    f"W-{r.well}",
                    MAKER[r.maker],
                    pump(r),
                    text(r.started, US_DAY),
                    text(r.stopped, US_DAY),
                    text(r.pulled, US_DAY),
                    EN[r.reason],
                    f"${60000 + serial(r) % 45000:,}",
                ]
                for r in ENDED
            ],
        ),
    )


def en_failure_date_and_jobs(folder):
    """A failure date beside the shut-in and pull dates, with a log of rig jobs."""
    book(
        folder / "Artificial Lift.xlsx",
        {
            "ESP Installs": table(
                "Area|Well ID|OEM|Motor kW|Date In Hole|On Production|"
                "Shut-In Date|Failure Date|Date Out",
                [
                    [
                        EN_FIELD[r.field],
                        r.well,
                        MAKER[r.maker],
                        r.motor_kw,
                        r.installed,
                        r.started,
                        r.stopped,
                        fail(r, r.stopped),
                        r.pulled,
                    ]
                    for r in RUNS
                ],
            ),
            "Rig Jobs": table(
                "AFE|Well ID|Job Start|Job End|Job Type|Rig|Field Est. ($)",
                [
                    [
                        f"WO-{2400 + n}",
                        r.well,
                        r.pulled - timedelta(1),
                        r.pulled + timedelta(2),
                        fail(r, "Well Servicing", "Workover"),
                        f"Rig {11 + r.shop}",
                        70000 + serial(r) % 30000,
                    ]
                    for n, r in enumerate(ENDED)
                ],
            ),
        },
        day="YYYY-MM-DD",
    )


def en_runs_and_trips(folder):
    """A run history with shorthand reasons, and a surveillance export of trips."""
    book(
        folder / "esp history.xlsx",
        {
            "Sheet1": table(
                "Fld|Well No.|Mfr|Inst. Dt|Start Dt|Stop Dt|RT, d|Fail / Elective|RFP|Engr",
                [
                    [
                        EN_FIELD[r.field],
                        f"P-{r.well}",
                        MAKER[r.maker],
                        r.installed,
                        r.started,
                        r.stopped,
                        life(r),
                        pick(r, "Fail", "Elective", None),
                        EN_SHORT.get(r.reason),
                        ("JT", "MKR", "AB")[r.shop - 1],
                    ]
                    for r in RUNS
                ],
            )
        },
        day="MM/DD/YY",
    )
    form = "%m/%d/%Y %I:%M %p"
    flat(
        folder / "shutdowns.csv",
        table(
            "Well|Shutdown Time|Restart Time|Downtime (hrs)|Shutdown Cause|Deferred Oil (bbl)",
            [
                [
                    f"P-{s.well}",
                    text(s.stopped, form),
                    text(s.restarted, form),
                    hours(s),
                    ("Power outage", "Underload", "High tank level")[s.stopped.day % 3],
                    hours(s) * 6,
                ]
                for s in STOPS
            ],
        ),
        quoting=csv.QUOTE_ALL,
    )


def en_sheet_per_field(folder):
    """A sheet for each field with dates in words, and monthly hours on production."""
    form = "%b %d, %Y"
    sheets = {
        name: table(
            "Well|ESP No.|Manufacturer|Commissioned|Stopped|Run Life (months)|Outcome|Comments",
            [
                [
                    f"Well {r.well}",
                    f"ESP-{r.number}",
                    MAKER[r.maker],
                    text(r.started, form),
                    text(r.stopped, form, "--"),
                    round(life(r) / 30.4, 1),
                    pick(r, "Failure", "Proactive pull", "In service"),
                    EN.get(r.reason),
                ]
                for r in RUNS
                if r.field == field
            ],
            f"{name} - ESP installations",
        )
        for field, name in enumerate(EN_FIELD)
    }
    sheets["Uptime"] = table(
        "Well|Prod Month|Hours On|Hours Down|Oil (bbl)",
        [
            [f"Well {r.well}", month, worked, total - worked, worked * 5]
            for r, month, total, worked in months_worked()
        ],
    )
    book(folder / "ESP by field.xlsx", sheets, day="MMM-YY")


def en_event_log(folder):
    """One row for each installation, start-up, failure, planned shutdown and pull."""
    log = [
        [day, EN_FIELD[r.field], f"P-{r.well}", event, note]
        for r in RUNS
        for day, event, note in (
            (r.installed, "ESP installed", f"{MAKER[r.maker]} {pump(r)}"),
            (r.started, "Start-up", ""),
            (r.stopped, fail(r, "ESP failure", "Planned shutdown"), EN.get(r.reason)),
            (r.pulled, "ESP pulled", ""),
        )
        if day
    ]
    flat(folder / "well_events.csv", table("Event Date|Field|Well|Event|Remarks", sorted(log)))


def en_runs_across(folder):
    """One row for each well, with a block of columns for each successive run."""
    most = max(r.number for r in RUNS)
    top = ["", "", *(cell for n in range(1, most + 1) for cell in (f"Run {n}", "", "", ""))]
    rows = [
        [
            EN_FIELD[well % 2],
            f"P-{well}",
            *(
                cell
                for r in runs
                for cell in (r.started, r.stopped, life(r), EN.get(r.reason, "Running"))
            ),
        ]
        for well, runs in groupby(RUNS, lambda r: r.well)
    ]
    book(
        folder / "Run life matrix.xlsx",
        {"Wells": [top, *table("Field|Well" + "|Start|Stop|Days|Reason" * most, rows)]},
        day="M/D/YY",
    )


def es_run_life_control(folder):
    """A titled register in capitals with a state column and the contractors' English terms."""
    book(
        folder / "Control Run Life BES.xlsx",
        {
            "BES": table(
                "ÍTEM|CAMPO|POZO|CORRIDA|PROVEEDOR|BOMBA|FECHA INSTALACIÓN|"
                "FECHA ARRANQUE|FECHA PARADA|"
                "FECHA PULLING|RUN LIFE|ESTADO|MOTIVO",
                numbered(
                    [
                        ES_FIELD[r.field].upper(),
                        f"POZO-{r.well}",
                        r.number,
                        MAKER[r.maker],
                        pump(r),
                        r.installed,
                        r.started,
                        r.stopped,
                        r.pulled,
                        life(r),
                        pick(r, "FALLA", "PULLING SIN FALLA", "OPERANDO"),
                        ES.get(r.reason, "").upper(),
                    ]
                    for r in RUNS
                ),
                "CONTROL DE EQUIPOS DE BOMBEO ELECTROSUMERGIBLE",
                "Corte: 31/12/2024",
                None,
            )
        },
        ["A1:M1"],
        "DD/MM/YYYY",
    )


def es_system_export(folder):
    """A Windows-1252 export with abbreviated headers and 1900 for a date that is not set."""
    flat(
        folder / "instalaciones_bes.csv",
        table(
            "Yacimiento|Pozo|Nro. Inst.|F. Bajada|F. Puesta en Marcha|F. Paro|Días Marcha|¿Falla?|"
            "Motivo Intervención|Cía.|Prof. Bba. (m)",
            [
                [
                    ES_FIELD[r.field],
                    f"{('EC', 'CV')[r.field]}-{r.well}",
                    r.number,
                    text(r.installed, ES_DAY),
                    text(r.started, ES_DAY),
                    text(r.stopped, ES_DAY, "01/01/1900"),
                    life(r),
                    fail(r, "Sí", "No"),
                    ES.get(r.reason),
                    MAKER[r.maker],
                    f"{depth(r)},5",
                ]
                for r in BY_START
            ],
        ),
        ";",
        "cp1252",
    )


def es_history_and_operating(folder):
    """Past runs and operating wells on two sheets, with Spanish month names and a tariff."""
    book(
        folder / "Seguimiento BEC.xlsx",
        {
            "Histórico": table(
                "Campo|Pozo|Compañía|Inicio de operación|Fin de operación|Días operados|"
                "Causa de extracción",
                [
                    [
                        ES_FIELD[r.field],
                        f"Pozo {r.well}",
                        MAKER[r.maker],
                        spanish_day(r.started),
                        spanish_day(r.stopped),
                        life(r),
                        ES[r.reason],
                    ]
                    for r in ENDED
                ],
            ),
            "Operando": table(
                "Campo|Pozo|Compañía|Inicio de operación|Días operados|Frecuencia (Hz)",
                [
                    [
                        ES_FIELD[r.field],
                        f"Pozo {r.well}",
                        MAKER[r.maker],
                        spanish_day(r.started),
                        life(r),
                        50 + r.well % 11,
                    ]
                    for r in LIVE
                ],
                "Pozos operando al 31 de diciembre de 2024",
            ),
            "Tarifas": table(
                "Compañía|Concepto|Precio unitario (USD)",
                [[name, "Renta diaria", 310 + 25 * n] for n, name in enumerate(MAKER)],
            ),
        },
    )


def es_sections_and_stops(folder):
    """A register under a two-level header, with a log of short stops beside it."""
    top = ["Ubicación", "", "Equipo", "", "Fechas", "", "", "Diagnóstico", ""]
    book(
        folder / "Base BES.xlsx",
        {
            "Corridas": [
                top,
                *table(
                    "Campo|Pozo|Marca|Motor (HP)|Arranque|Apagado|Extracción|"
                    "Tipo de salida|Detalle",
                    [
                        [
                            ES_FIELD[r.field],
                            f"P-{r.well}",
                            MAKER[r.maker],
                            hp(r),
                            r.started,
                            r.stopped,
                            r.pulled,
                            pick(r, "Falla", "Programada", "En operación"),
                            ES.get(r.reason),
                        ]
                        for r in RUNS
                    ],
                ),
            ],
            "Paros": table(
                "Campo|Pozo|Fecha y hora de paro|Fecha y hora de arranque|"
                "Horas fuera|Causa del paro",
                [
                    [
                        ES_FIELD[s.field],
                        f"P-{s.well}",
                        s.stopped,
                        s.restarted,
                        hours(s),
                        ("Corte de energía", "Baja carga", "Falla de generación")[
                            s.stopped.day % 3
                        ],
                    ]
                    for s in STOPS
                ],
            ),
        },
        ["A1:B1", "C1:D1", "E1:G1", "H1:I1"],
        "DD/MM/YYYY",
    )


def es_pulls_and_well_status(folder):
    """Pulls with a stop date and run length only, and the wells' status in another file."""
    flat(
        folder / "pulling_bes.csv",
        table(
            "CAMPO|POZO|FECHA_PARADA|FECHA_PULL|RUN_LIFE_DIAS|CLASIFICACION|RAZON_PULL",
            [
                [
                    ES_FIELD[r.field],
                    r.well,
                    text(r.stopped, "%d-%m-%Y"),
                    text(r.pulled, "%d-%m-%Y"),
                    life(r),
                    fail(r, "FALLA", "NO FALLA"),
                    ES[r.reason],
                ]
                for r in ENDED
            ],
        ),
        ",",
        "utf-8-sig",
    )
    flat(
        folder / "estado_pozos.csv",
        table(
            "FECHA_CORTE|CAMPO|POZO|SISTEMA|ESTADO|FECHA_ULTIMO_ARRANQUE|BFPD|BSW",
            [
                [
                    text(LAST_DAY, "%d-%m-%Y"),
                    ES_FIELD[r.field],
                    r.well,
                    "BES",
                    "ACTIVO",
                    text(r.started, "%d-%m-%Y"),
                    rate(r) * 6,
                    f"{55 + r.well % 40}%",
                ]
                for r in LIVE
            ],
        ),
        ",",
        "utf-8-sig",
    )


LAYOUTS = [
    ru_technologists_journal,
    ru_accounting_export,
    ru_rental_base_history,
    ru_yearly_pulls_and_stock,
    ru_register_with_downtime,
    ru_shop_files,
    ru_register_with_monthly_report,
    ru_printed_by_field,
    ru_commission_lists,
    ru_state_changes,
    en_engineers_tracker,
    en_database_dump,
    en_vendor_report,
    en_active_and_pulled,
    en_failure_date_and_jobs,
    en_runs_and_trips,
    en_sheet_per_field,
    en_event_log,
    en_runs_across,
    es_run_life_control,
    es_system_export,
    es_history_and_operating,
    es_sections_and_stops,
    es_pulls_and_well_status,
]
WITH_STOPS = [ru_register_with_downtime, ru_state_changes, en_runs_and_trips, es_sections_and_stops]
