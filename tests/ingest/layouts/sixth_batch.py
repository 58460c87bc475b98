"""Twenty-four ways in which an office might keep the fleet's records.

The layouts are synthetic and model-written without sight of the reader.
"""

import csv
from datetime import date, datetime, time, timedelta
from itertools import groupby

from openpyxl import Workbook
from openpyxl.styles import Font

from tests.ingest.layouts.fleet import FAILURES, LAST_DAY, PLANS, RUNS, STOPS


def cells(text):
    return text.split("|")


def reasons(text):
    return dict(zip(FAILURES + PLANS, cells(text), strict=True))


def outcomes(text):
    return dict(zip(("failed", "pulled", "running"), cells(text), strict=True))


RU_FIELDS = cells("Берёзовское|Южно-Таёжное")
KZ_FIELDS = cells("Аксай Северный|Карасор")
US_FIELDS = cells("Cedar Draw|North Mesa")
GULF_FIELDS = cells("Wadi Sahl|Ramlah")
ES_FIELDS = cells("Caño Verde|La Esperanza")
RU_MAKERS = cells("Борец|Новомет|Алнас")
MAKERS = cells("SLB|Baker Hughes|Borets")
RU = reasons(
    "Снижение изоляции|Заклинивание УЭЦН|Отсутствие подачи|Слом вала|Замыкание обмотки ПЭД|"
    "Проведение ГРП|Оптимизация (увеличение типоразмера)|Перевод в ППД|Геофизические исследования"
)
RU_SHORT = reasons("R-0|клин|н/п|слом вала|КЗ ПЭД|ГТМ (ГРП)|ИДН|в ППД|ПГИ")
EN = reasons(
    "Low insulation resistance|Pump locked up|No flow to surface|Broken shaft|Motor burned|"
    "Pulled for refrac|Upsize|Convert to injector|Production logging"
)
EN_SHORT = reasons("GDH|Stuck pmp|No prod|Brkn shaft|Mtr burn|Frac|Upsize|CTI|PLT")
ES = reasons(
    "Bajo aislamiento|Bomba atascada|Sin aporte|Eje roto|Motor quemado|"
    "Fracturamiento|Rediseño por mayor caudal|Conversión a inyector|Toma de registros"
)
RU_PARTS = reasons("Кабель|ЭЦН|ЭЦН|ЭЦН|ПЭД||||")
EN_PARTS = reasons("Cable|Pump|Pump|Pump|Motor||||")
ES_MONTHS = cells("ene|feb|mar|abr|may|jun|jul|ago|sep|oct|nov|dic")
PAST = sorted((r for r in RUNS if r.stopped), key=lambda r: r.stopped)
RUNNING = [r for r in RUNS if not r.stopped]
BY_WELL = {well: list(runs) for well, runs in groupby(RUNS, lambda r: r.well)}
TRIPS = sorted(STOPS, key=lambda s: s.stopped)


def life(r):
    return ((r.stopped or LAST_DAY) - r.started).days


def mean_life(runs):
    return round(sum(map(life, runs)) / len(runs))


def fmt(day, pattern="%d.%m.%Y", blank=""):
    return day.strftime(pattern) if day else blank


def us(day):
    return f"{day.month}/{day.day}/{day.year}" if day else ""


def at(day, r):
    return day and datetime.combine(day, time(6 + (r.well + day.day) % 16, day.day % 4 * 15))


def if_failed(r, value, otherwise=None):
    return value if r.outcome == "failed" else otherwise


def rate(r):
    return {32: 50, 45: 80, 63: 125}[r.motor_kw]


def depth(r):
    return 1850 + r.well * 37 % 60 * 10 + r.number * 5


def feet(r):
    return round(depth(r) * 3.28)


def hp(r):
    return round(r.motor_kw * 1.341)


def serial(r):
    return 400000 + r.well * 731 + r.number * 17


def pad(r):
    return 1 + r.well % 8


def ru_pump(r):
    return f"ЭЦН5-{rate(r)}-{depth(r) // 50 * 50}"


def ru_motor(r):
    return f"ПЭД {r.motor_kw}-117"


def pump(r):
    return {32: "D460N", 45: "DN675", 63: "D1050N"}[r.motor_kw]


def trip_hours(s):
    return round((s.restarted - s.stopped).total_seconds() / 3600)


def trip_cause(s, text):
    causes = cells(text)
    return causes[(s.well + s.stopped.day) % len(causes)]


def monthly_hours(well, year):
    """Hours worked in each month, net of the short stops."""
    lost = {}
    for s in (s for s in STOPS if s.well == well):
        for half in range(trip_hours(s) * 2):
            day = (s.stopped + timedelta(minutes=30 * half)).date()
            lost[day] = lost.get(day, 0) + 0.5
    months = [0] * 12
    for r in BY_WELL[well]:
        for n in range(life(r) + (r.stopped is None)):
            day = r.started + timedelta(n)
            if day.year == year:
                months[day.month - 1] += 24 - lost.get(day, 0)
    return months


def state_changes():
    """Each start, stop and short stop as (moment, kind, run or stop), in time order."""
    log = [(at(r.started, r), "start", r) for r in RUNS]
    log += [(at(r.stopped, r), r.outcome, r) for r in PAST]
    log += [(s.stopped, "trip", s) for s in STOPS]
    log += [(s.restarted, "restart", s) for s in STOPS]
    return sorted(log, key=lambda entry: entry[0])


def book(path, sheets, merges=(), dates="DD.MM.YYYY"):
    """Write the sheets; the merged ranges apply to the first."""
    workbook = Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append([None if value == "" else value for value in row])
        for row in sheet.iter_rows():
            for cell in row:
                if cell.row == 1:
                    cell.font = Font(bold=True)
                if isinstance(cell.value, datetime):
                    cell.number_format = f"{dates} HH:MM"
                elif isinstance(cell.value, date):
                    cell.number_format = dates
    for span in merges:
        workbook.worksheets[0].merge_cells(span)
    workbook.save(path)


def text_file(path, rows, delimiter=",", encoding="utf-8", quoting=csv.QUOTE_MINIMAL):
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=delimiter, quoting=quoting).writerows(rows)


def ru_signed_register(folder):
    """A register with a title, a row of column numbers, totals and a signature."""
    head = cells(
        "№ п/п|ЦДНГ|Месторождение|Куст|№ скв.|Типоразмер УЭЦН|Дата монтажа|Дата запуска|"
        "Дата остановки|Дата демонтажа|Наработка, сут.|Причина остановки|Отказавший узел"
    )
    rows = [["Сведения о работе УЭЦН по состоянию на 31.12.2024 г."], [], head, range(1, 14)]
    for n, r in enumerate(RUNS, 1):
        place = [n, f"ЦДНГ-{r.shop}", RU_FIELDS[r.field], pad(r), r.well, ru_pump(r)]
        days = [r.installed, r.started, r.stopped, r.pulled, life(r)]
        rows.append([*place, *days, RU.get(r.reason, "в работе"), RU_PARTS.get(r.reason)])
    rows += [
        ["Итого:", *[None] * 9, sum(map(life, RUNS))],
        [],
        [None, "Ведущий технолог ПТО", None, None, "__________", "Соколов А.В."],
    ]
    book(folder / "Сведения по УЭЦН.xlsx", {"Свод": rows}, ["A1:M1"])


def ru_service_base_history(folder):
    """A service base's equipment history, with a section of the header for each part."""
    top = "Объект|||Дата||||ЭЦН|||ПЭД|||Подъём||Нараб.,\nсут"
    sub = (
        "М/р|Скв.|Спуск №|монтажа|запуска|остановки|демонтажа|"
        "тип|зав. №|нов/рем|тип|зав. №|нов/рем|категория|причина|"
    )
    kinds = outcomes("Отказ|ГТМ|")
    rows = [cells(top), cells(sub)]
    for r in RUNS:
        state = "рем" if r.number % 3 == 0 else "нов"
        days = [r.installed, r.started, r.stopped, r.pulled]
        unit = [ru_pump(r), serial(r), state, ru_motor(r), serial(r) + 90210, state]
        end = [kinds[r.outcome], RU.get(r.reason), life(r)]
        rows.append([RU_FIELDS[r.field], r.well, r.number, *days, *unit, *end])
    merges = cells("A1:C1|D1:G1|H1:J1|K1:M1|N1:O1|P1:P2")
    book(folder / "История оборудования ЭПУ.xlsx", {"База": rows}, merges)


def ru_accounting_export(folder):
    """A Windows-1251 export with run-together headers, a failure flag and empty-date fillers."""
    head = "Номер|Месторождение|Скважина|Номенклатура|ДатаЗапуска|ДатаОстановки|ЭтоОтказ|"
    rows = [cells(head + "ПричинаПодъема|СтавкаПроката|Проведен")]
    for n, r in enumerate(sorted(RUNS, key=lambda r: r.started), 1):
        days = [fmt(d, "%d.%m.%Y 0:00:00", "01.01.0001 0:00:00") for d in (r.started, r.stopped)]
        place = [f"{n:09}", RU_FIELDS[r.field], f"скв. {r.well}", ru_pump(r)]
        end = [if_failed(r, "Да", "Нет"), RU.get(r.reason), f"{r.motor_kw * 85},50", "Да"]
        rows.append([*place, *days, *end])
    text_file(folder / "ВыгрузкаКомплектыУЭЦН.csv", rows, ";", "cp1251")


def ru_shop_notebooks(folder):
    """A sheet for each shop, with clipped headers, typed two-digit years and shorthand."""
    head = cells("м-е|к.|скв|ГНО|Нсп|Д. зап.|Д. ост.|ННО|Прич. ост.|Qж|Прим.")
    sheets = {f"ЦДНГ-{shop}": [head] for shop in (1, 2, 3)}
    for r in RUNS:
        place = [RU_FIELDS[r.field], pad(r), r.well, ru_pump(r), depth(r)]
        days = [fmt(d, "%d.%m.%y", "-") for d in (r.started, r.stopped)]
        note = if_failed(r, "гарантия" if life(r) < 180 else None) if r.stopped else "в раб."
        end = [life(r), RU_SHORT.get(r.reason, "-"), rate(r) - r.well % 9, note]
        sheets[f"ЦДНГ-{r.shop}"].append([*place, *days, *end])
    book(folder / "наработка по цехам.xlsx", sheets)


def ru_yearly_pulls_and_stock(folder):
    """Past runs on a sheet for each year, and the running wells on a date in another file."""
    head = cells("Месторождение|Скважина|Тип ЭЦН|Изготовитель|Дата пуска")
    sheets = {}
    for year, runs in groupby(PAST, lambda r: r.stopped.year):
        rows = [[f"Подъёмы УЭЦН за {year} год"]]
        rows.append([*head, "Дата отключения", "Отработано, сут", "Причина подъёма"])
        for r in runs:
            unit = [RU_FIELDS[r.field], r.well, ru_pump(r), RU_MAKERS[r.maker]]
            rows.append([*unit, r.started, r.stopped, life(r), RU[r.reason]])
        sheets[str(year)] = rows
    book(folder / "Подъёмы 2020-2024.xlsx", sheets)
    rows = [["Действующий фонд УЭЦН на 31.12.2024"], [], [*head, "Текущая наработка", "F, Гц"]]
    for r in RUNNING:
        unit = [RU_FIELDS[r.field], r.well, ru_pump(r), RU_MAKERS[r.maker]]
        rows.append([*unit, r.started, life(r), 48 + r.well % 6])
    book(folder / "Фонд.xlsx", {"Лист1": rows})


def ru_dispatcher_journal(folder):
    """A dispatcher's journal of starts and stops, with the time in its own column."""
    events = {
        "start": "Запуск после монтажа УЭЦН",
        "failed": "Остановка по отказу",
        "pulled": "Остановка под ГТМ",
        "trip": "Остановка",
        "restart": "Запуск после простоя",
    }
    rows = [cells("Дата|Время|Месторождение|Скважина|Событие|Причина|Диспетчер")]
    for moment, kind, x in state_changes():
        why = RU[x.reason] if kind in ("failed", "pulled") else None
        if kind == "trip":
            why = trip_cause(x, "Отключение эл. энергии|ЗСП|Посадка напряжения")
        who = cells("Гареев|Ильина|Мусин")[moment.day % 3]
        place = [RU_FIELDS[x.field], x.well]
        rows.append([moment.date(), moment.time(), *place, events[kind], why, who])
    book(folder / "Журнал ЦИТС.xlsx", {"Пуски и остановки": rows})


def ru_commission_list(folder):
    """Failures and planned pulls by stop date and run length, beside a list of all wells."""
    failures = [cells("Мест-е|Скв.|ПЭД|Дата отказа|Наработка на отказ, сут|Причина отказа")]
    plans = [cells("Мест-е|Скв.|ПЭД|Дата остановки|Наработка, сут|Вид ГТМ")]
    for r in PAST:
        row = [RU_FIELDS[r.field], r.well, ru_motor(r), r.stopped, life(r), RU[r.reason]]
        if_failed(r, failures, plans).append(row)
    stock = [["Фонд скважин на 31 декабря 2024 г."]]
    stock.append(cells("Мест-е|Скв.|Способ экспл.|Состояние|ПЭД|Дата последнего запуска"))
    for well, (*_, r) in BY_WELL.items():
        state = "ожидание ремонта" if r.stopped else "в работе"
        stock.append([RU_FIELDS[r.field], well, "ЭЦН", state, ru_motor(r), r.started])
    book(folder / "Материалы ПДК.xlsx", {"Отказы": failures, "ГТМ": plans, "Фонд": stock})


def ru_kazakh_rental_book(folder):
    """A rental contractor's register with a status, beside monthly hours and a price list."""
    status = outcomes("Отказ|Плановый подъем|В работе")
    head = "№|Месторождение|№ скважины|Горизонт|Тип УЭЦН|Дата спуска|Дата ввода в работу|"
    rows = [["ТОО «Дала Мунай Сервис». Реестр прокатных установок"]]
    rows.append(cells(head + "Дата остановки|Отработано суток|Статус|Примечание"))
    for n, r in enumerate(RUNS, 1):
        place = [n, KZ_FIELDS[r.field], f"{'АК'[r.field]}-{r.well}", "Ю-II", ru_pump(r)]
        days = [r.installed, r.started, r.stopped, life(r)]
        rows.append([*place, *days, status[r.outcome], RU.get(r.reason)])
    hours = [cells("Месторождение|№ скважины|Месяц|Время работы, ч|Добыча жидкости, м3")]
    for well, (r, *_) in BY_WELL.items():
        place = [KZ_FIELDS[r.field], f"{'АК'[r.field]}-{well}"]
        for month, worked in enumerate(monthly_hours(well, 2024), 1):
            hours.append([*place, date(2024, month, 1), worked, round(worked / 24 * rate(r))])
    prices = [cells("Типоразмер|Ставка, тенге/сут|Действует с|Действует по")]
    prices += [[f"ЭЦН5-{q}", 18000 + q * 90, date(2024, 1, 1), LAST_DAY] for q in (50, 80, 125)]
    book(folder / "Прокат УЭЦН.xlsx", {"Расценки": prices, "Реестр": rows, "МЭР 2024": hours})


def ru_register_and_downtime(folder):
    """A register with a failure date beside the pull date, and a separate downtime log."""
    head = "Месторождение|Скважина|Завод-изг.|Дата запуска|Время запуска|Дата отказа|"
    rows = [cells(head + "Дата остановки на ГТМ|Дата подъема|Бригада ТКРС")]
    for r in RUNS:
        unit = [RU_FIELDS[r.field], r.well, RU_MAKERS[r.maker], r.started, at(r.started, r).time()]
        ends = if_failed(r, [r.stopped, None], [None, r.stopped])
        rows.append([*unit, *ends, r.pulled, r.pulled and f"бр. {1 + serial(r) % 7}"])
    book(folder / "Мехфонд.xlsx", {"УЭЦН": rows})
    head = "Месторождение|Скважина|Дата остановки|Время остановки|Дата запуска|Время запуска|"
    log = [cells(head + "Простой, ч|Причина простоя|Недобор, т")]
    for s in TRIPS:
        times = [fmt(m, p) for m in (s.stopped, s.restarted) for p in ("%d.%m.%Y", "%H:%M")]
        why = trip_cause(s, "Откл. э/э|ЗСП|Гроза|Порыв нефтесбора")
        loss = f"{trip_hours(s) * 0.6:.1f}".replace(".", ",")
        log.append([RU_FIELDS[s.field], s.well, *times, trip_hours(s), why, loss])
    text_file(folder / "Внутрисменные простои.csv", log, ";", "utf-8-sig")


def ru_printed_by_field(folder):
    """A printout with a band and subtotal for each field and one merged cell for each well."""
    rows = [["Движение погружного оборудования за 2020–2024 гг."], []]
    rows.append(cells("Скважина|№ спуска|Установка|Запуск|Остановка|Сутки|Причина подъёма"))
    merges = ["A1:G1"]
    for field, name in enumerate(RU_FIELDS):
        rows.append([f"{name} месторождение"])
        merges.append(f"A{len(rows)}:G{len(rows)}")
        runs = [r for r in RUNS if r.field == field]
        for r in runs:
            days = [fmt(r.started, "%d.%m.%Yг."), fmt(r.stopped, "%d.%m.%Yг.", "в работе")]
            well = f"№ {r.well}" if r.number == 1 else None
            rows.append([well, r.number, ru_pump(r), *days, life(r), RU.get(r.reason)])
            if r.number == len(BY_WELL[r.well]) > 1:
                merges.append(f"A{len(rows) - r.number + 1}:A{len(rows)}")
        rows.append(["Итого по месторождению", len(runs), None, None, None, sum(map(life, runs))])
    book(folder / "Движение ГНО.xlsx", {"Печать": rows}, merges)


def en_lease_tracker(folder):
    """A production engineer's tracker, newest first, behind a summary sheet."""
    head = "Well Name|API #|Field|Vendor|Pump|HP|PSD (ft)|Install Date|Start Date|Down Date|"
    rows = [cells(head + "Pull Date|Run Days|Status|Reason for Pull|AFE #")]
    status = outcomes("Failed|Proactive Pull|Running")
    for r in sorted(RUNS, key=lambda r: r.started, reverse=True):
        place = [f"Harlan Unit {r.well}H", f"42-329-{41000 + r.well}", US_FIELDS[r.field]]
        unit = [MAKERS[r.maker], pump(r), hp(r), feet(r)]
        days = [r.installed, r.started, r.stopped, r.pulled, life(r)]
        rows.append([*place, *unit, *days, status[r.outcome], EN.get(r.reason), f"W{serial(r)}"])
    summary = [["ESP scorecard"], cells("Vendor|Installs|Failures|Avg Run Days")]
    for maker, name in enumerate(MAKERS):
        runs = [r for r in RUNS if r.maker == maker]
        summary.append([name, len(runs), sum(r.outcome == "failed" for r in runs), mean_life(runs)])
    book(folder / "ESP Tracker.xlsx", {"Summary": summary, "Tracker": rows}, dates="M/D/YYYY")


def en_vendor_review(folder):
    """A vendor's review with active and pulled systems on separate sheets under a letterhead."""
    top = [[None, "Quarterly ESP Review"], [None, "Customer:", "Mesa Oil LLC"]]
    top += [[None, "Data as of:", LAST_DAY], []]
    head = "|Field|Well|Pump Type|Motor HP|Commissioned|"
    active = [*top, cells(head + "Days Running|Hz|PIP (psi)|Last Visit")]
    pulled = [*top, cells(head + "Shut Down|Days Run|Pull Reason|Primary Failed Item|DIFA Date")]
    for r in RUNS:
        unit = [None, US_FIELDS[r.field], f"P-{r.well}", pump(r), hp(r), r.started]
        if r.stopped:
            end = [EN[r.reason], EN_PARTS[r.reason], if_failed(r, r.pulled + timedelta(21))]
            pulled.append([*unit, r.stopped, life(r), *end])
        else:
            visit = LAST_DAY - timedelta(r.well % 15)
            active.append([*unit, life(r), 52 + r.well % 9, 300 + r.well * 7 % 400, visit])
    sheets = {"Active Systems": active, "Pulled Systems": pulled}
    book(folder / "ESP Review Q4 2024.xlsx", sheets, dates="DD-MMM-YY")


def en_warehouse_dump(folder):
    """A pipe-delimited database dump with flags, audit columns and a far-future end date."""
    head = "ESP_RUN_ID|FIELD_NM|WELL_NM|RUN_SEQ|INSTL_DT|START_DT|STOP_DT|FAIL_IND|ACTIVE_IND|"
    rows = [cells(head + "PULL_RSN_CD|MTR_KW|ROW_CHANGED_DT")]
    for n, r in enumerate(RUNS, 7001):
        place = [n, US_FIELDS[r.field].upper(), f"W-{r.well}", r.number]
        days = [f"{d or date.max} 00:00:00" for d in (r.installed, r.started, r.stopped)]
        flags = [if_failed(r, "Y", "N"), "N" if r.stopped else "Y", (r.reason or "null").upper()]
        rows.append([*place, *days, *flags, r.motor_kw, "2024-12-31 23:10:04"])
    text_file(folder / "V_ESP_RUN_HIST.csv", rows, "|")


def en_gulf_master_list(folder):
    """A master list with sections for the well, the installation and the pull."""
    top = "S/N|WELL DATA||INSTALLATION (RIH)||||PULLING (POOH)||||R/L (DAYS)"
    sub = "|Field|Well No.|Contractor|Pump|RIH Date|Start-up Date|Stop Date|POOH Date|Category|"
    rows = [["ARTIFICIAL LIFT SECTION - ESP MASTER LIST"], cells(top), cells(sub + "Reason|")]
    kinds = outcomes("ESP Failure|Non-ESP Related|Still Running")
    for n, r in enumerate(RUNS, 1):
        place = [n, GULF_FIELDS[r.field], f"{('WS', 'RM')[r.field]}-{r.well}"]
        days = [d or "N/A" for d in (r.installed, r.started, r.stopped, r.pulled)]
        end = [kinds[r.outcome], EN.get(r.reason, "N/A").upper(), life(r)]
        rows.append([*place, MAKERS[r.maker], pump(r), *days, *end])
    merges = cells("A1:L1|A2:A3|B2:C2|D2:G2|H2:K2|L2:L3")
    book(folder / "ESP MASTER LIST.xlsx", {"MASTER": rows}, merges, "DD-MMM-YYYY")


def en_status_history(folder):
    """A production system's log of well status changes, short stops included."""
    states = {
        "start": ("Producing", "New ESP start-up"),
        "failed": ("Down", "ESP failure"),
        "pulled": ("Shut In", "Planned workover"),
        "trip": ("Down", "Trip"),
        "restart": ("Producing", "Restart"),
    }
    rows = [cells("Field|Well|Effective Date|Status|Status Reason|Comment")]
    for moment, kind, x in sorted(state_changes(), key=lambda entry: entry[2].well):
        note = EN[x.reason] if kind in ("failed", "pulled") else ""
        if kind == "trip":
            note = trip_cause(x, "Power outage|Underload|High tank level")
        when = fmt(moment, "%m/%d/%Y %I:%M %p")
        rows.append([US_FIELDS[x.field], f"Baird #{x.well}", when, *states[kind], note])
    text_file(folder / "WellStatusHistory.csv", rows, quoting=csv.QUOTE_ALL)


def en_reliability_submission(folder):
    """A reliability database's input sheet, with long headers and a row of units."""
    head = (
        "Field Name|Well Name|Production Period No.|Date Installed|Date Started|"
        "Date Failed / Shutdown|Date Pulled|Period Status|ESP System Failed?|Duration|"
        "Reason for Pull: Specific|Pump Seating Depth"
    )
    rows = [cells(head), cells("||" + "|(yyyy-mm-dd)" * 4 + "|||(days)||(mKB)")]
    for r in RUNS:
        days = [r.installed, r.started, r.stopped, r.pulled]
        state = ["Completed" if r.stopped else "Still Running", if_failed(r, "Yes", "No")]
        place = [("Birch Lake", "Elk Coulee")[r.field], f"PROD {r.well}", r.number]
        rows.append([*place, *days, *state, life(r), EN.get(r.reason), depth(r)])
    notes = [["How to fill in"], ["One row per production period."], ["Do not delete columns."]]
    sheets = {"Instructions": notes, "Data Input": rows}
    book(folder / "Reliability submission.xlsx", sheets, dates="YYYY-MM-DD")


def en_runs_across_the_page(folder):
    """One row for each well, with its runs side by side under a two-level header."""
    most = max(r.number for r in RUNS)
    top = ["Field", "Well", *[c for n in range(most) for c in (f"Run {n + 1}", "", "", "")]]
    rows = [top, ["", "", *cells("Start|Stop|Days|Reason") * most]]
    for well, runs in BY_WELL.items():
        row = [GULF_FIELDS[runs[0].field], f"Well {well}"]
        for r in runs:
            row += [r.started, r.stopped, life(r), EN.get(r.reason, "Running")]
        rows.append(row)
    book(folder / "Run life by well.xlsx", {"History": rows}, ["A1:A2", "B1:B2"], "DD/MM/YYYY")


def en_foreman_sheet_and_rig_jobs(folder):
    """A foreman's terse list of runs, beside the rig's job log with costs."""
    rows = [cells("Lease|Well #|Mfr|Inst.|On Prod|Off Prod|DOL|Why Pulled|Route")]
    for r in RUNS:
        days = [us(r.installed), us(r.started), us(r.stopped), life(r)]
        end = [EN_SHORT.get(r.reason), f"Rt {r.shop}"]
        rows.append([US_FIELDS[r.field], r.well, MAKERS[r.maker], *days, *end])
    text_file(folder / "sub pump runs.csv", rows, encoding="cp1252")
    jobs = [cells("Job No|Lease|Well #|Job Type|Rig|Job Start|Job End|Total Cost")]
    for n, r in enumerate(PAST, 2001):
        job = [if_failed(r, "ESP Repair", "Capital Workover"), f"Rig {1 + n % 4}"]
        days = [us(r.pulled - timedelta(1)), us(r.pulled + timedelta(2))]
        cost = f"${45000 + serial(r) * 13 % 90000:,}.00"
        jobs.append([n, US_FIELDS[r.field], r.well, *job, *days, cost])
    text_file(folder / "rig jobs.csv", jobs, encoding="cp1252")


def en_surveillance_exports(folder):
    """UTF-16 tab-separated exports of installations and of shutdowns with restarts."""
    rows = [cells("Asset|Wellbore|ESP S/N|First Start|Final Stop|Run Hours|Outcome|Remarks")]
    result = outcomes("Failure|Elective pull|In service")
    for r in RUNS:
        start, stop = at(r.started, r), at(r.stopped, r)
        hours = ((stop or datetime.combine(LAST_DAY, time(12))) - start).total_seconds() / 3600
        days = [fmt(m, "%d %b %Y %H:%M") for m in (start, stop)]
        place = [GULF_FIELDS[r.field], f"OP_{r.well}", serial(r)]
        rows.append([*place, *days, round(hours), result[r.outcome], EN.get(r.reason)])
    text_file(folder / "Installations.csv", rows, "\t", "utf-16")
    log = [cells("Asset|Wellbore|Shutdown Time|Restart Time|Downtime (h)|Cause|Deferred (bbl)")]
    for s in TRIPS:
        times = [fmt(m, "%d %b %Y %H:%M") for m in (s.stopped, s.restarted)]
        why = trip_cause(s, "Power dip|VSD trip|Station ESD|Underload")
        place = [GULF_FIELDS[s.field], f"OP_{s.well}"]
        log.append([*place, *times, trip_hours(s), why, trip_hours(s) * 14])
    text_file(folder / "Shutdowns.csv", log, "\t", "utf-16")


def es_run_life_base(folder):
    """A Colombian run-life table in capitals, with a status and a closing average."""
    head = "ITEM|CAMPO|POZO|CORRIDA|PROVEEDOR|BOMBA|FECHA INSTALACIÓN|FECHA ARRANQUE|"
    rows = [["BASE DE DATOS RUN LIFE - SISTEMA BES"], ["Fecha de corte: 31/12/2024"], []]
    rows.append(cells(head + "FECHA PARADA|FECHA PULLING|RUN LIFE (DÍAS)|ESTADO|MOTIVO DE PULLING"))
    status = outcomes("FALLADO|EXTRAÍDO SIN FALLA|OPERANDO")
    for n, r in enumerate(RUNS, 1):
        place = [n, ES_FIELDS[r.field].upper(), f"{('CV', 'LE')[r.field]}-{r.well}", r.number]
        days = [r.installed, r.started, r.stopped, r.pulled, life(r)]
        end = [status[r.outcome], ES.get(r.reason, "").upper()]
        rows.append([*place, MAKERS[r.maker], pump(r), *days, *end])
    rows.append(["PROMEDIO", *[None] * 9, mean_life(RUNS)])
    book(folder / "RUN LIFE BES.xlsx", {"BASE": rows}, ["A1:M1"], "DD/MM/YYYY")


def es_patagonian_export(folder):
    """A Latin-1 export with clipped headers, decimal commas and the outcome by reason."""
    rows = [cells("Yacimiento|Pozo|Batería|F. Bajada|F. PEM|F. Paro|Días marcha|Motivo|Prof. (m)")]
    for r in RUNS:
        place = [("Cañadón Largo", "El Zorro")[r.field], f"PZ.a-{r.well}", f"Bat. {r.shop}"]
        days = [fmt(d, "%d/%m/%Y") for d in (r.installed, r.started, r.stopped)]
        rows.append([*place, *days, life(r), ES.get(r.reason, "En marcha"), f"{depth(r)},5"])
    text_file(folder / "electrosumergibles.csv", rows, ";", "latin-1")


def es_file_per_field(folder):
    """A Mexican workbook for each field, with month names and a failure mark."""

    def day(d):
        return f"{d.day:02}-{ES_MONTHS[d.month - 1]}-{d:%y}" if d else "---"

    top = cells("Pozo|Aparejo BEC||Periodo de operación|||Salida de operación|")
    sub = cells("|Compañía|Motor (HP)|Inicio|Término|Días|¿Falla?|Causa")
    for field, name in enumerate(ES_FIELDS):
        rows = [[f"Historial de aparejos BEC. Campo {name}"], top, sub]
        for r in (r for r in RUNS if r.field == field):
            days = [day(r.started), day(r.stopped), life(r)]
            end = [r.stopped and if_failed(r, "Sí", "No"), ES.get(r.reason, "Operando")]
            rows.append([f"{name}-{r.well}", MAKERS[r.maker], hp(r), *days, *end])
        merges = cells("A1:H1|A2:A3|B2:C2|D2:F2|G2:H2")
        book(folder / f"BEC {name}.xlsx", {"Historial": rows}, merges)


def es_pulls_and_operating_wells(folder):
    """Pulls by stop date and days run, beside the operating wells and days worked by month."""
    pulls = [cells("Campo|Pozo|W.O. N°|Fecha de apagado|Días de operación|Tipo de pulling|Causa")]
    for r in PAST:
        place = [ES_FIELDS[r.field], f"Pozo {r.well}", r.number]
        pulls.append(
            [*place, r.stopped, life(r), if_failed(r, "Falla", "Programado"), ES[r.reason]]
        )
    wells = [["Pozos BES en operación al 31 de diciembre de 2024"], []]
    wells.append(cells("Campo|Pozo|Bomba|Fecha de arranque|Días corriendo|BFPD|BSW (%)"))
    for r in RUNNING:
        test = [round(rate(r) * 6.29), 40 + r.well % 50]
        wells.append([ES_FIELDS[r.field], f"Pozo {r.well}", pump(r), r.started, life(r), *test])
    worked = [["Días trabajados 2024"], ["Pozo", *[m.title() for m in ES_MONTHS]]]
    worked += [[f"Pozo {w}", *[round(h / 24, 1) for h in monthly_hours(w, 2024)]] for w in BY_WELL]
    sheets = {"Pullings": pulls, "Operando": wells, "Días trabajados": worked}
    book(folder / "Control BES.xlsx", sheets, dates="DD/MM/YYYY")


def es_runs_and_shutdowns(folder):
    """A table of runs with a failure date beside the stop date, and a sheet of shutdowns."""
    head = "Campo|Pozo|Fabricante|Fecha de puesta en marcha|Fecha de paro|Fecha de falla|"
    rows = [cells(head + "Fecha de extracción|Observaciones")]
    for r in RUNS:
        place = [ES_FIELDS[r.field], f"BN-{r.well}", MAKERS[r.maker]]
        days = [r.started, r.stopped, if_failed(r, r.stopped), r.pulled]
        rows.append([*place, *days, ES.get(r.reason)])
    log = [cells("Campo|Pozo|Fecha paro|Hora paro|Fecha arranque|Hora arranque|Horas|Causa")]
    for s in TRIPS:
        times = [part for m in (s.stopped, s.restarted) for part in (m.date(), m.time())]
        why = trip_cause(s, "Corte de energía|Baja carga|Falla de generación|Disparo del variador")
        log.append([ES_FIELDS[s.field], f"BN-{s.well}", *times, trip_hours(s), why])
    book(folder / "Seguimiento BES.xlsx", {"Corridas": rows, "Paros": log}, dates="DD/MM/YYYY")


LAYOUTS = [
    ru_signed_register,
    ru_service_base_history,
    ru_accounting_export,
    ru_shop_notebooks,
    ru_yearly_pulls_and_stock,
    ru_dispatcher_journal,
    ru_commission_list,
    ru_kazakh_rental_book,
    ru_register_and_downtime,
    ru_printed_by_field,
    en_lease_tracker,
    en_vendor_review,
    en_warehouse_dump,
    en_gulf_master_list,
    en_status_history,
    en_reliability_submission,
    en_runs_across_the_page,
    en_foreman_sheet_and_rig_jobs,
    en_surveillance_exports,
    es_run_life_base,
    es_patagonian_export,
    es_file_per_field,
    es_pulls_and_operating_wells,
    es_runs_and_shutdowns,
]
WITH_STOPS = [
    ru_dispatcher_journal,
    ru_register_and_downtime,
    en_status_history,
    en_surveillance_exports,
    es_runs_and_shutdowns,
]
