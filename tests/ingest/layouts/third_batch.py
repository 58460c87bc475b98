"""Synthetic layouts of the fleet, model-written without sight of the reader."""

import csv
from datetime import date, datetime, time, timedelta

from openpyxl import Workbook

from tests.ingest.layouts.fleet import FAILURES, LAST_DAY, PLANS, RUNS, STOPS

ENDED = [r for r in RUNS if r.stopped]
RUNNING = [r for r in RUNS if not r.stopped]
RU_FIELDS, KZ_FIELDS = ("Ольховское", "Северо-Таловое"), ("Каратобе", "Акшагыл Южный")
US_FIELDS, ME_FIELDS = ("Antelope Draw", "Coyote Flats"), ("Wadi Safra", "Umm Naqa")
ES_FIELDS = ("Caño Verde", "Los Algarrobos")
RU_MAKERS, MAKERS = ("Борец", "Новомет", "Алнас"), ("SLB", "Baker Hughes", "Borets")
DOTS, US, SLASH = "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y"
EN_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
ES_MONTHS = ("ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sep", "oct", "nov", "dic")


def cells(text):
    return text.split("|")


def reasons(failures, plans):
    return dict(zip(FAILURES + PLANS, cells(failures) + cells(plans), strict=True))


RU = reasons(
    "Снижение изоляции|Заклинивание УЭЦН|Отсутствие подачи|Слом вала|Пробой обмотки ПЭД",
    "Под ГРП|Оптимизация, смена типоразмера|Перевод в ППД|Геофизические исследования",
)
RU_SHORT = reasons("R-0|клин|н/п|слом вала|КЗ ПЭД", "ГТМ (ГРП)|ИДН|в ППД|ПГИ")
EN = reasons(
    "Low insulation resistance|Pump locked up|No flow to surface|Broken shaft|Motor burnt",
    "Pulled for frac|Upsize|Convert to injector|Production logging",
)
EN_SHORT = reasons(
    "Grounded DH|Stuck pump|No prod|Twisted shaft|Mtr burn", "Refrac|Resize|CTI|Run PLT"
)
ES = reasons(
    "Bajo aislamiento|Bomba atascada|Sin aporte en superficie|Eje roto|Motor quemado",
    "Fracturamiento|Rediseño por mayor caudal|Conversión a inyector|Toma de registros",
)
RU_PARTS = dict(zip(FAILURES, cells("Кабель|ЭЦН|ЭЦН|ЭЦН|ПЭД"), strict=True))
EN_PARTS = dict(zip(FAILURES, cells("Cable|Pump|Pump|Pump|Motor"), strict=True))


def by_outcome(r, words):
    return cells(words)[("failed", "pulled", "running").index(r.outcome)] or None


def life(r):
    return ((r.stopped or LAST_DAY) - r.started).days


def fmt(day, pattern, blank=""):
    return day.strftime(pattern) if day else blank


def spelled(day, months):
    return f"{day:%d}-{months[day.month - 1]}-{day:%y}" if day else ""


def at(day, r):
    return (
        datetime.combine(day, time(6 + (r.well + day.day) % 15, r.well % 4 * 15)) if day else None
    )


def hours(s):
    return (s.restarted - s.stopped).total_seconds() / 3600


def rate(r):
    return {32: 50, 45: 80, 63: 125}[r.motor_kw]


def pump(r):
    return f"ЭЦН5-{rate(r)}-{1900 + r.well % 5 * 100}"


def motor(r):
    return f"ПЭД {r.motor_kw}-117"


def hp(r):
    return round(r.motor_kw * 1.341)


def depth(r):
    return 1850 + r.well * 37 % 600 + r.number * 5


def monthly_hours():
    """Yield a well's first run, each month, and the hours the well worked in that month."""
    for first in (r for r in RUNS if r.number == 1):
        worked = {}
        for r in (r for r in RUNS if r.well == first.well):
            for offset in range(life(r) + (r.stopped is None)):
                month = (r.started + timedelta(offset)).replace(day=1)
                worked[month] = worked.get(month, 0) + 24
        for s in (s for s in STOPS if s.well == first.well):
            for offset in range(int(hours(s))):
                worked[(s.stopped + timedelta(hours=offset)).date().replace(day=1)] -= 1
        for month in (date(y, m, 1) for y in range(2020, 2025) for m in range(1, 13)):
            if month >= min(worked):
                yield first, month, worked.get(month, 0)


def xlsx(path, sheets, merges=(), dates="DD.MM.YYYY"):
    """Write sheets of rows. A row given as a string is split at its bars."""
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([c or None for c in cells(row)] if isinstance(row, str) else row)
        for cell in (c for row in sheet.iter_rows() for c in row):
            if isinstance(cell.value, date):
                cell.number_format = dates + (" HH:MM" if isinstance(cell.value, datetime) else "")
    for area in merges:
        book.worksheets[0].merge_cells(area)
    book.save(path)


def text(path, rows, delimiter=",", encoding="utf-8"):
    with path.open("w", newline="", encoding=encoding) as file:
        writer = csv.writer(file, delimiter=delimiter)
        writer.writerows(cells(row) if isinstance(row, str) else row for row in rows)


def ru_technologist_register(folder):
    """A titled register with column numbers, a mean and a signature; outcome by reason."""
    rows = ["Сведения о работе УЭЦН по состоянию на 31.12.2024 г.", []]
    rows += [
        "№ п/п|ЦДНГ|Месторождение|Куст|№ скв.|Типоразмер УЭЦН|Н сп., м|Дата монтажа|Дата запуска"
        "|Дата остановки|Наработка, сут.|Причина остановки",
        list(range(1, 13)),
    ]
    for i, r in enumerate(RUNS, 1):
        row = [i, f"ЦДНГ-{r.shop}", RU_FIELDS[r.field], r.well % 6 + 1, r.well, pump(r), depth(r)]
        rows.append([*row, r.installed, r.started, r.stopped, life(r), RU.get(r.reason)])
    rows.append([None, "Средняя наработка", *[None] * 8, sum(map(life, RUNS)) // len(RUNS)])
    rows += [[], "|Ведущий технолог|||Сафин Р.М."]
    xlsx(folder / "Наработка УЭЦН.xlsx", {"Свод": rows}, ["A1:L1"])


def ru_database_export(folder):
    """A Windows-1251 export with clipped headers, times, shorthand and a failure flag."""
    rows = ["Мест-е|Скв|№ спуска|Д. монт.|Д. зап.|Д. ост.|Д. демонт.|Прич. ост.|Отказ (да/нет)|Qж"]
    for r in RUNS:
        days = [
            fmt(at(d, r), DOTS + " %H:%M") for d in (r.installed, r.started, r.stopped, r.pulled)
        ]
        end = [RU_SHORT.get(r.reason), by_outcome(r, "да|нет|"), f"{rate(r) - 4},{r.well % 10}"]
        rows.append([RU_FIELDS[r.field], r.well, r.number, *days, *end])
    text(folder / "выгрузка_мехфонд.csv", rows, ";", "cp1251")


def ru_service_base_history(folder):
    """A contractor's two-level header with a section per part, beside a price list."""
    rows = [
        "Объект||Насос||Электродвигатель||Дата||||Результат эксплуатации||",
        "Месторождение|Скважина|Тип|Зав. №|Тип|Зав. №|монтажа|запуска|остановки|демонтажа"
        "|Категория|Причина подъёма|Отказавший узел",
    ]
    for i, r in enumerate(RUNS):
        row = [RU_FIELDS[r.field], f"скв. {r.well}", pump(r), 410200 + i * 7, motor(r), 88100 + i]
        row += [r.installed, r.started, r.stopped, r.pulled, by_outcome(r, "Отказ|ГТМ|В работе")]
        rows.append([*row, RU.get(r.reason), RU_PARTS.get(r.reason)])
    prices = ["Оборудование|Прокат, руб./сут|Ремонт, руб.|Цена действует с"]
    prices += [[f"ПЭД {kw}-117", kw * 28, kw * 4100, date(2024, 1, 1)] for kw in (32, 45, 63)]
    sheets = {"Движение оборудования": rows, "Расценки": prices}
    xlsx(folder / "ЭПУ-Сервис.xlsx", sheets, cells("A1:B1|C1:D1|E1:F1|G1:J1|K1:M1"))


def ru_yearly_pulls_and_well_stock(folder):
    """A sheet of pulls for each year, and the running wells in a second book."""
    sheets = {}
    for r in sorted(ENDED, key=lambda r: r.stopped):
        head = "Месторождение|Скв.|ГНО|Дата пуска|Дата отключения|ННО, сут|Причина подъема|Бригада"
        year = r.stopped.year
        rows = sheets.setdefault(str(year), [f"Подъемы УЭЦН за {year} год", head])
        row = [RU_FIELDS[r.field], r.well, pump(r), r.started, r.stopped, life(r)]
        rows.append([*row, RU_SHORT[r.reason], f"ПРС-{r.shop}"])
    xlsx(folder / "Подъемы 2020-2024.xlsx", sheets)
    rows = ["Действующий фонд УЭЦН на 31.12.2024", []]
    rows.append("Месторождение|Скв.|ГНО|Состояние|Дата посл. запуска|Тек. наработка|F, Гц")
    rows += [
        [RU_FIELDS[r.field], r.well, pump(r), "в работе", r.started, life(r), 50] for r in RUNNING
    ]
    xlsx(folder / "Фонд.xlsx", {"Фонд": rows})


def ru_register_with_downtime(folder):
    """A register with a status column, and a dispatcher's log with separate times."""
    rows = ["М/р|Скважина|Завод-изготовитель|ПЭД|Запуск|Остановка|Статус|Примечание"]
    for r in RUNS:
        row = [RU_FIELDS[r.field], f"{r.well}Р", RU_MAKERS[r.maker], motor(r), r.started, r.stopped]
        rows.append([*row, by_outcome(r, "отказ|плановый подъём|работает"), RU.get(r.reason)])
    log = ["М/р|Скважина|Дата ост.|Время ост.|Дата пуска|Время пуска|Простой, ч|Причина простоя"]
    for s in sorted(STOPS, key=lambda s: s.stopped):
        row = [RU_FIELDS[s.field], f"{s.well}Р", s.stopped.date(), s.stopped.time()]
        why = cells("Откл. эл/энергии|ЗСП|Порыв выкидной линии")[s.stopped.day % 3]
        log.append([*row, s.restarted.date(), s.restarted.time(), hours(s), why])
    xlsx(folder / "УЭЦН цех.xlsx", {"Внутрисменные простои": log, "Установки": rows})


def ru_kazakh_field_sheets(folder):
    """A sheet for each field, with two-digit years and words in place of an open stop date."""
    sheets = {}
    for r in RUNS:
        name = KZ_FIELDS[r.field]
        head = "№ скважины|ГУ|Горизонт|Дата спуска|Дата ввода в работу|Дата остановки"
        head += "|Отработано суток|Причина ремонта|Подрядчик"
        rows = sheets.setdefault(name, [f"ТОО «Дала Мунай», месторождение {name}", [], head])
        row = [f"{name[0]}-{r.well}", f"ГУ-{r.shop}", "Ю-II"]
        row += [fmt(d, "%d.%m.%yг.", "в работе") for d in (r.installed, r.started, r.stopped)]
        rows.append([*row, life(r), RU.get(r.reason, "-"), RU_MAKERS[r.maker]])
    xlsx(folder / "МРП УЭЦН НГДУ.xlsx", sheets)


def ru_failure_date_and_monthly_report(folder):
    """Failures and planned stops are dated in different columns; monthly hours lie beside."""
    rows = ["Площадь|Номер скважины|Насос|Дата запуска|Дата отказа|Дата ост. под ГТМ|Дата подъема"]
    for r in RUNS:
        ends = [r.stopped if r.outcome == o else None for o in ("failed", "pulled")]
        rows.append([RU_FIELDS[r.field], r.well, pump(r), r.started, *ends, r.pulled])
    xlsx(folder / "Реестр.xlsx", {"Лист1": rows})
    rows = ["Площадь|Номер скважины|Месяц|Время работы, ч|Добыча нефти, т"]
    rows += [[RU_FIELDS[r.field], r.well, f"{m:%m.%Y}", h, h // 2] for r, m, h in monthly_hours()]
    text(folder / "МЭР.csv", rows, ";", "utf-8-sig")


def ru_commission_log_without_starts(folder):
    """Past runs have a stop date and a length only; a list of wells gives current starts."""
    rows = ["Месторождение|Скв.|Дата остановки|Отработал, сут|Причина|Дата ПДК|№ акта|Решение ПДК"]
    for i, r in enumerate(sorted(ENDED, key=lambda r: r.stopped), 1):
        row = [RU_FIELDS[r.field], r.well, r.stopped, life(r), RU[r.reason]]
        verdict = by_outcome(r, "Отказ подтверждён|Без отказа|")
        rows.append([*row, r.pulled + timedelta(14), f"{i}/{r.stopped:%y}", verdict])
    stock = [
        "Технологический режим на 31.12.2024",
        "Месторождение|Скв.|СЭ|Насос|Дата запуска|Сост.",
    ]
    stock += [[RU_FIELDS[r.field], r.well, "ЭЦН", pump(r), r.started, "раб."] for r in RUNNING]
    xlsx(folder / "День качества.xlsx", {"ПДК": rows, "Техрежим": stock})


def ru_event_journal(folder):
    """One row for each installation, start, stop and pull, in order of date."""
    events = []
    for r in RUNS:
        events += [(r.installed, r, "Монтаж УЭЦН", pump(r)), (r.started, r, "Запуск", "")]
        if r.stopped:
            what = by_outcome(r, "Остановка по отказу|Остановка под ГТМ|")
            events += [(r.stopped, r, what, RU[r.reason]), (r.pulled, r, "Демонтаж УЭЦН", "")]
    rows = ["Дата|Месторождение|Скважина|Событие|Комментарий"]
    for day, r, what, note in sorted(events, key=lambda e: e[0]):
        rows.append([fmt(day, DOTS), RU_FIELDS[r.field], r.well, what, note])
    text(folder / "журнал_событий.csv", rows, ";", "utf-8-sig")


def ru_printed_report_by_shop(folder):
    """Shop headings and subtotals, with a well's name merged down over its runs."""
    rows = ["История эксплуатации скважин, оборудованных УЭЦН"]
    rows.append(
        "Скважина|Месторождение|Спуск №|Оборудование|Дата пуска|Дата остановки|Сут.|Причина"
    )
    merges = ["A1:H1"]
    for shop in (1, 2, 3):
        rows.append(f"ЦДНГ-{shop}")
        merges.append(f"A{len(rows)}:H{len(rows)}")
        runs = [r for r in RUNS if r.shop == shop]
        for r in runs:
            row = [r.well, RU_FIELDS[r.field]] if r.number == 1 else [None, None]
            row += [r.number, pump(r), r.started, r.stopped or "-", life(r)]
            rows.append([*row, RU_SHORT.get(r.reason, "в работе")])
            if r.number > 1 and not r.stopped:
                merges += [f"{c}{len(rows) - r.number + 1}:{c}{len(rows)}" for c in "AB"]
        rows.append([f"Итого по ЦДНГ-{shop}", None, len(runs), *[None] * 3, sum(map(life, runs))])
    xlsx(folder / "История по цехам.xlsx", {"Отчет": rows}, merges)


def en_permian_tracker(folder):
    """A US engineer's tracker with API numbers, a status and a summary sheet."""
    rows = [
        "Lease|Well Name|API #|Vendor|HP|PSD (ft)|Install Date|Start-up Date|Down Date|Pull Date"
        "|Run Days|Status|Reason for Pull"
    ]
    for r in RUNS:
        row = [
            US_FIELDS[r.field],
            f"Harlan #{r.well}H",
            f"42-329-40{r.well}",
            MAKERS[r.maker],
            hp(r),
        ]
        row += [depth(r) * 3, r.installed, r.started, r.stopped, r.pulled, life(r)]
        rows.append([*row, by_outcome(r, "Failed|Pulled - No Failure|Running"), EN.get(r.reason)])
    summary = ["Vendor|Installs|Avg Run Days"]
    for i, maker in enumerate(MAKERS):
        lives = [life(r) for r in RUNS if r.maker == i]
        summary.append([maker, len(lives), sum(lives) // len(lives)])
    xlsx(folder / "ESP Tracker.xlsx", {"Summary": summary, "Data": rows}, dates="M/D/YYYY")


def en_warehouse_dump(folder):
    """Database column names, a failure indicator and a far-future date for open runs."""
    rows = ["RUN_ID|FIELD_NM|WELL_NM|RUN_SEQ|INSTL_DT|START_DT|STOP_DT|FAIL_IND|PULL_RSN|LOAD_TS"]
    for i, r in enumerate(RUNS, 7001):
        days = [fmt(d, "%Y-%m-%d", "9999-12-31") for d in (r.installed, r.started, r.stopped)]
        row = [
            i,
            US_FIELDS[r.field].upper(),
            f"P-{r.well}",
            r.number,
            *days,
            by_outcome(r, "Y|N|N"),
        ]
        rows.append([*row, EN.get(r.reason, "null").upper(), "2024-12-31 23:10:00"])
    text(folder / "V_ESP_RUN_HIST.csv", rows)


def en_gulf_master_sheet(folder):
    """A titled two-level header, spelled months, and DIFA findings beside the reason."""
    rows = [
        "ESP MASTER DATABASE - as of 31-DEC-24",
        "S/N|Well Data||ESP Data||Dates||||Run Life (days)|Pull Details||",
        "|Field|Well No.|Contractor|HP|RIH|Commissioned|Stopped|POOH||Category|Reason|DIFA",
    ]
    for i, r in enumerate(RUNS, 1):
        row = [
            i,
            ME_FIELDS[r.field],
            f"{('WS', 'UN')[r.field]}-{r.well:04}",
            MAKERS[r.maker],
            hp(r),
        ]
        row += [
            spelled(d, EN_MONTHS) or "N/A" for d in (r.installed, r.started, r.stopped, r.pulled)
        ]
        row += [life(r), by_outcome(r, "ESP Failure|Non-ESP Related|Still Running")]
        rows.append([*row, EN.get(r.reason), EN_PARTS.get(r.reason)])
    merges = cells("A1:M1|A2:A3|B2:C2|D2:E2|F2:I2|J2:J3|K2:M2")
    xlsx(folder / "ESP Master Dec-24.xlsx", {"Master": rows}, merges)


def en_vendor_active_and_pulled(folder):
    """A vendor's report with active units on one sheet and pulled units on another."""
    head = "Customer|Field|Well|Pump|Date Started"

    def unit(r):
        return ["Redstone Oil", US_FIELDS[r.field], f"RS {r.well}", f"D{rate(r) * 10}N", r.started]

    active = ["Active installations as of 12/31/2024", [], head + "|Days Running|Warranty Expires"]
    active += [[*unit(r), life(r), r.started + timedelta(365)] for r in RUNNING]
    pulled = ["Pull history", [], head + "|Date Stopped|Date Pulled|DOL|Pull Reason|Teardown Req'd"]
    for r in ENDED:
        end = [r.stopped, r.pulled, life(r), EN_SHORT[r.reason]]
        pulled.append([*unit(r), *end, "Yes" if life(r) < 365 else "No"])
    xlsx(folder / "Q4 review.xlsx", {"Active": active, "Pulled": pulled}, dates="MM/DD/YY")


def en_failure_date_with_rig_jobs(folder):
    """A failure date filled only for failures, beside a log of rig jobs and their costs."""
    rows = ["Well|Field|On Production|Shut In|Failure Date|Pull Date|Failed Component|Motor HP"]
    jobs = ["Well|Job Type|Rig|Job Start|Job End|AFE #|Total Cost"]
    for i, r in enumerate(RUNS):
        days = (r.started, r.stopped, r.stopped if r.outcome == "failed" else None, r.pulled)
        row = [f"Unit {r.well}", US_FIELDS[r.field], *(fmt(d, US) for d in days)]
        rows.append([*row, EN_PARTS.get(r.reason), hp(r)])
        if r.pulled:
            job = [row[0], by_outcome(r, "Well Servicing|Capital Workover|"), f"Rig {r.shop}"]
            job += [fmt(r.pulled - timedelta(1), US), fmt(r.pulled + timedelta(2), US)]
            jobs.append([*job, f"WO-{5200 + i}", f"${61000 + i * 431:,}"])
    text(folder / "esp_installs.csv", rows)
    text(folder / "rig_jobs.csv", jobs)


def en_runs_and_trips(folder):
    """Runs with timestamps and a surveillance log of trips, as UTF-16 tab-separated files."""
    stamp = "%m/%d/%Y %I:%M %p"
    rows = ["Asset|Well ID|ESP No.|First Start|Final Stop|End of Run Reason|Run Life (yrs)"]
    for r in RUNS:
        row = [US_FIELDS[r.field], f"W-{r.well}", r.number]
        row += [fmt(at(d, r), stamp) for d in (r.started, r.stopped)]
        rows.append([*row, EN.get(r.reason), round(life(r) / 365.25, 2)])
    text(folder / "ESP runs.csv", rows, "\t", "utf-16")
    log = ["Asset|Well ID|Trip Time|Restart Time|Duration (hrs)|Trip Cause|Deferred Oil (bbl)"]
    for s in STOPS:
        row = [US_FIELDS[s.field], f"W-{s.well}", fmt(s.stopped, stamp), fmt(s.restarted, stamp)]
        why = cells("Underload|Power outage|High motor temp")[s.stopped.day % 3]
        log.append([*row, hours(s), why, hours(s) * 9])
    text(folder / "Trips.csv", log, "\t", "utf-16")


def en_status_history(folder):
    """Changes of a well's status, newest first, short stops among them."""
    events = []
    for r in RUNS:
        events.append((r.well, at(r.started, r), "Producing", "New ESP started"))
        if r.stopped:
            state = by_outcome(r, "Down - ESP Failure|Shut In - Planned Workover|")
            events.append((r.well, at(r.stopped, r), state, EN[r.reason]))
            events.append((r.well, at(r.pulled, r), "Workover", "ESP pulled"))
    for s in STOPS:
        events.append((s.well, s.stopped, "Down - Trip", "Power dip"))
        events.append((s.well, s.restarted, "Producing", "Restarted"))
    rows = ["Field|Well|Effective Date|Well Status|Remarks"]
    for well, *rest in sorted(events, key=lambda e: e[1], reverse=True):
        rows.append([ME_FIELDS[well % 2], f"OP-{well}", *rest])
    xlsx(folder / "Well status history.xlsx", {"Export": rows}, dates="DD-MMM-YYYY")


def en_canadian_reliability_sheet(folder):
    """A reliability data set with period statuses, and monthly hours on a second sheet."""
    rows = [
        "Field Name|Well Name|Period No.|Date Installed|Date Started|Date Failed / Shutdown"
        "|Date Pulled|Production Period Status|ESP System Failed?|Reason for Pull: Specific"
    ]
    for r in RUNS:
        row = [US_FIELDS[r.field], f"Well {r.well}", r.number, r.installed, r.started, r.stopped]
        row += [r.pulled, by_outcome(r, "Completed|Completed|Still Running")]
        rows.append([*row, by_outcome(r, "Yes|No|No"), EN.get(r.reason)])
    volumes = ["Well Name|Prod Month|Hours On|Oil (m3)|Water (m3)"]
    volumes += [[f"Well {r.well}", m, h, h * 0.5, h * 2] for r, m, h in monthly_hours()]
    xlsx(folder / "ESP reliability.xlsx", {"Periods": rows, "Volumes": volumes}, dates="YYYY/MM/DD")


def en_one_row_per_well(folder):
    """A well on each row, with its successive units in blocks of columns."""
    most = max(r.number for r in RUNS)
    top = "Field|Well" + "".join(f"|ESP #{n}|||" for n in range(1, most + 1))
    wells = {}
    for r in RUNS:
        row = wells.setdefault(r.well, [ME_FIELDS[r.field], f"P-{r.well}"])
        row += [r.started, r.stopped, life(r), EN.get(r.reason, "Running")]
    rows = [top, "|" + "|Start Date|Stop Date|Days|Reason" * most, *wells.values()]
    xlsx(folder / "Run life by well.xlsx", {"History": rows}, ["A1:A2", "B1:B2"], "DD/MM/YYYY")


def es_colombian_register(folder):
    """A titled register in capitals, with a state and a reason for the pull."""
    rows = ["GERENCIA DE PRODUCCIÓN - HISTÓRICO DE CORRIDAS BES", "Fecha de corte: 31/12/2024", []]
    rows.append(
        "ÍTEM|CAMPO|POZO|CORRIDA|PROVEEDOR|FECHA INSTALACIÓN|FECHA ARRANQUE|FECHA PARADA"
        "|FECHA PULLING|RUN LIFE (DÍAS)|ESTADO|MOTIVO DE PULLING"
    )
    for i, r in enumerate(RUNS, 1):
        row = [
            i,
            ES_FIELDS[r.field],
            f"{('CV', 'LA')[r.field]}-{r.well}",
            r.number,
            MAKERS[r.maker],
        ]
        row += [r.installed, r.started, r.stopped, r.pulled, life(r)]
        rows.append([*row, by_outcome(r, "FALLADO|RETIRADO SIN FALLA|OPERANDO"), ES.get(r.reason)])
    xlsx(folder / "Histórico BES.xlsx", {"BASE": rows}, ["A1:L1"], "DD/MM/YYYY")


def es_argentine_export(folder):
    """A Windows-1252 export with clipped headers and a placeholder date for open runs."""
    rows = ["Yacimiento|Pozo|F. Bajada|F. PEM|F. Paro|Días Marcha|Motivo Interv.|Prof. Bba. (m)"]
    for r in RUNS:
        days = [fmt(d, SLASH, "01/01/1900") for d in (r.installed, r.started, r.stopped)]
        row = [ES_FIELDS[r.field], f"PZ.Nq-{r.well}(d)", *days, life(r)]
        rows.append([*row, ES.get(r.reason, "En marcha"), f"{depth(r):_},5".replace("_", ".")])
    text(folder / "electrosumergibles.csv", rows, ";", "cp1252")


def es_mexican_runs_and_stops(folder):
    """Runs with Spanish month names and a failure flag, and a sheet of short stops."""
    rows = ["Campo|Pozo|Aparejo No.|Inicio de operación|Fin de operación|¿Falla?|Causa|Compañía"]
    for r in RUNS:
        row = [ES_FIELDS[r.field], f"Pozo {r.well}", r.number]
        row += [spelled(d, ES_MONTHS) or None for d in (r.started, r.stopped)]
        rows.append([*row, by_outcome(r, "Sí|No|"), ES.get(r.reason), MAKERS[r.maker]])
    log = ["Campo|Pozo|Fecha y hora de paro|Fecha y hora de rearranque|Horas fuera|Causa del paro"]
    for s in STOPS:
        why = cells("Falla de suministro eléctrico|Baja carga|Alta temperatura")[s.stopped.day % 3]
        log.append([ES_FIELDS[s.field], f"Pozo {s.well}", s.stopped, s.restarted, hours(s), why])
    xlsx(folder / "Estadística BEC.xlsx", {"Aparejos": rows, "Paros": log}, dates="DD/MM/YYYY")


def es_ecuadorian_pulls_without_starts(folder):
    """Pulls with a shutdown date and days run, beside a dated list of operating wells."""
    rows = ["Campo|Pozo|W.O. No.|Fecha de apagado|Días de operación|Tipo de evento|Razón de pull"]
    for r in ENDED:
        row = [ES_FIELDS[r.field], f"ALG-{r.well}", r.number, r.stopped, life(r)]
        rows.append([*row, by_outcome(r, "Falla|Programado|"), ES[r.reason]])
    xlsx(folder / "Pullings BES.xlsx", {"Hoja1": rows}, dates="DD/MM/YYYY")
    rows = ["Campo|Pozo|Arena|Fecha de arranque|Días corriendo|BFPD|Hz"]
    for r in RUNNING:
        row = [ES_FIELDS[r.field], f"ALG-{r.well}", "U Inferior", r.started]
        rows.append([*row, life(r), rate(r) * 6, 54 + r.well % 7])
    xlsx(folder / "Pozos operando al 31-12-2024.xlsx", {"Hoja1": rows}, dates="DD/MM/YYYY")


def es_contractor_books_by_field(folder):
    """A book for each field, with sections, separate hours and a sheet of rental rates."""
    for field, name in enumerate(ES_FIELDS):
        rows = [f"Seguimiento de equipos BES - Campo {name}", "Pozo|Equipo||Arranque||Parada|||"]
        rows.append("|Fabricante|HP|Fecha|Hora|Fecha|Hora|Motivo|Condición")
        for r in (r for r in RUNS if r.field == field):
            row = [f"N° {r.well}", MAKERS[r.maker], hp(r)]
            for day in (r.started, r.stopped):
                row += [day, at(day, r).time() if day else None]
            rows.append([*row, ES.get(r.reason), by_outcome(r, "Con falla|Sin falla|Activo")])
        rates = ["Descripción|Unidad|Tarifa USD", ["Alquiler de equipo de fondo", "día", 185]]
        rates += [["Variador", "día", 70], ["Servicio de instalación", "evento", 6400]]
        merges = cells("A1:I1|A2:A3|B2:C2|D2:E2|F2:I2")
        xlsx(folder / f"BES {name}.xlsx", {"Equipos": rows, "Tarifas": rates}, merges, "DD-MM-YYYY")


LAYOUTS = [
    ru_technologist_register,
    ru_database_export,
    ru_service_base_history,
    ru_yearly_pulls_and_well_stock,
    ru_register_with_downtime,
    ru_kazakh_field_sheets,
    ru_failure_date_and_monthly_report,
    ru_commission_log_without_starts,
    ru_event_journal,
    ru_printed_report_by_shop,
    en_permian_tracker,
    en_warehouse_dump,
    en_gulf_master_sheet,
    en_vendor_active_and_pulled,
    en_failure_date_with_rig_jobs,
    en_runs_and_trips,
    en_status_history,
    en_canadian_reliability_sheet,
    en_one_row_per_well,
    es_colombian_register,
    es_argentine_export,
    es_mexican_runs_and_stops,
    es_ecuadorian_pulls_without_starts,
    es_contractor_books_by_field,
]
WITH_STOPS = [
    ru_register_with_downtime,
    en_runs_and_trips,
    en_status_history,
    es_mexican_runs_and_stops,
]
