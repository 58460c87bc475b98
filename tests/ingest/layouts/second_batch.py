"""The fleet as 24 offices would keep it, in Russian, English and Spanish.

The layouts are synthetic and model-written, without sight of the reader.
"""

import csv
from datetime import date, datetime, time, timedelta
from itertools import groupby

from openpyxl import Workbook

from tests.ingest.layouts.fleet import FAILURES, LAST_DAY, PLANS, RUNS, STOPS

RU = {
    "field": "Кедровое|Южно-Таловское",
    "maker": "Борец|Новомет|Алнас",
    "status": "Отказ|Плановый подъем|В работе",
    "why": "Снижение изоляции|Заклинивание УЭЦН|Отсутствие подачи|Слом вала|КЗ обмотки ПЭД|"
    "Проведение ГРП|Оптимизация|Перевод в ППД|Геофизические исследования",
    "short": "R-0|клин|н/п|слом вала|КЗ ПЭД|ГТМ (ГРП)|ИДН|в ППД|ГИС",
    "part": "Кабель|ЭЦН|НКТ|ЭЦН|ПЭД",
    "trip": "Отключение эл/энергии|ЗСП|Посадка напряжения",
}
EN = {
    "field": "Cedar Draw|South Mesa",
    "maker": "SLB|Baker Hughes|Borets",
    "status": "Failed|Pulled - no failure|Running",
    "why": "Low insulation resistance|Pump locked|No flow to surface|Broken shaft|Motor burnt|"
    "Refrac|Upsize|Convert to injector|Production logging",
    "short": "GRND|Stuck pump|No prod|Twisted shaft|Mtr burn|Frac|Resize|CTI|PLT",
    "part": "Cable|Pump|Tubing|Pump|Motor",
    "trip": "Power outage|Underload trip|VSD fault",
}
ES = {
    "field": "Caño Claro|Loma Alta",
    "maker": "Schlumberger|Baker|Novomet",
    "status": "Fallado|Retirado sin falla|Operando",
    "why": "Bajo aislamiento|Bomba atascada|Sin aporte en superficie|Eje roto|Motor quemado|"
    "Fracturamiento|Rediseño por aumento de caudal|Conversión a inyector|Toma de registros",
    "short": "Fase a tierra|Bba. agarrada|No produce|Eje cortado|Motor en corto|"
    "Fractura|Optimización|Pasa a inyector|Perfilaje",
    "part": "Cable|Bomba|Tubería|Bomba|Motor",
    "trip": "Corte de energía|Baja carga|Falla del variador",
}
OUTCOMES = ("failed", "pulled", "running")
ENDED = sorted((r for r in RUNS if r.stopped), key=lambda r: r.stopped)
ACTIVE = [r for r in RUNS if not r.stopped]
BY_START = sorted(RUNS, key=lambda r: r.started)


def at(day, hour):
    return day and datetime.combine(day, time(hour, 15))


def facts(run, words):
    """Everything a column may say about a run."""
    said = {key: text.split("|") for key, text in words.items()}
    failed, rate = run.outcome == "failed", {32: 50, 45: 80, 63: 125}[run.motor_kw]
    hour_on, hour_off = 8 + run.well % 11, (run.well * 7 + run.number) % 24
    return vars(run) | {
        "field": said["field"][run.field],
        "maker": said["maker"][run.maker],
        "status": said["status"][OUTCOMES.index(run.outcome)],
        "why": run.reason and said["why"][(FAILURES + PLANS).index(run.reason)],
        "short": run.reason and said["short"][(FAILURES + PLANS).index(run.reason)],
        "part": said["part"][FAILURES.index(run.reason)] if failed else None,
        "flag": int(failed),
        "fail_day": run.stopped if failed else None,
        "plan_day": None if failed else run.stopped,
        "days": ((run.stopped or LAST_DAY) - run.started).days,
        "on": at(run.started, hour_on),
        "off": at(run.stopped, hour_off),
        "on_time": time(hour_on, 15),
        "off_time": run.stopped and time(hour_off, 15),
        "warranty": run.started + timedelta(365),
        "act_day": run.pulled + timedelta(12) if failed else None,
        "pad": 1 + run.well % 8,
        "depth": 1800 + run.well % 13 * 45,
        "rate": rate,
        "cut": 40.5 + run.well % 50,
        "hp": round(run.motor_kw * 1.341),
        "serial": 480000 + run.well * 97 + run.number,
        "ecn": f"ЭЦН5-{rate}-2100",
        "ped": f"ПЭД {run.motor_kw}-117",
        "pump": ("D460N", "P8 SSD", "ESP 400-750")[run.maker],
    }


def table(spec, words, runs=RUNS, **extra):
    """Header and rows from "Header=fact|Header={template}|Header=#"; `extra` adds facts."""
    heads, keys = zip(*(column.split("=") for column in spec.split("|")), strict=True)
    rows = [list(heads)]
    for count, run in enumerate(runs, 1):
        known = facts(run, words) | {"#": count, "": None}
        known |= {key: value(run) for key, value in extra.items()}
        rows.append([key.format_map(known) if "{" in key else known[key] for key in keys])
    return rows


def by_outcome(*labels):
    return lambda run: labels[OUTCOMES.index(run.outcome)]


def spelled(rows, day, clock=" %H:%M"):
    """The same rows with their dates as text."""
    forms = {date: day, datetime: day + clock, time: "%H:%M"}
    return [[v.strftime(forms[type(v)]) if type(v) in forms else v for v in row] for row in rows]


def book(path, sheets, merge=(), day="DD.MM.YYYY"):
    """Write a workbook; `merge` lists ranges of the first sheet."""
    workbook = Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (c for row in sheet.iter_rows() for c in row if type(c.value) is date):
            cell.number_format = day
    for cells in merge:
        workbook.worksheets[0].merge_cells(cells)
    workbook.save(path)


def text(path, rows, delimiter=",", encoding="utf-8"):
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)


def stop_facts(words):
    """Field, well, stop, restart, hours and cause of each short stop, in order of time."""
    fields, trips = words["field"].split("|"), words["trip"].split("|")
    for s in sorted(STOPS, key=lambda s: s.stopped):
        hours = (s.restarted - s.stopped) // timedelta(hours=1)
        yield fields[s.field], s.well, s.stopped, s.restarted, hours, trips[hours % 3]


def monthly_days(year):
    """Well, month and days on production, which agree with the runs."""
    for well, runs in groupby(RUNS, lambda r: r.well):
        spans = [(r.started, r.stopped or LAST_DAY + timedelta(1)) for r in runs]
        for month in range(1, 13):
            first, after = date(year, month, 1), date(year + month // 12, month % 12 + 1, 1)
            yield well, first, sum(max(0, (min(b, after) - max(a, first)).days) for a, b in spans)


def technologist_workbook(folder):
    """A title, clipped headers, shorthand reasons and a line of totals."""
    spec = "№ п/п=#|М-е=field|Куст=pad|№ скв.=well|Тип УЭЦН=ecn|Нсп, м=depth|Дата зап.=started|"
    spec += "Дата ост.=stopped|ННО, сут=days|Прич. ост.=short|Qж=rate|% в=cut|Примеч.=note"
    rows = table(spec, RU, note=by_outcome("на разбор", None, "в работе"))
    total = ["Итого:", None, None, len(RUNS), *[None] * 4, sum(row[8] for row in rows[1:])]
    title = [["Наработка УЭЦН по состоянию на 31.12.2024 г."], []]
    book(folder / "Наработка УЭЦН (моя).xlsx", {"Лист1": [*title, *rows, total]}, ["A1:M1"])


def one_c_export(folder):
    """A tab-separated 1C list in Windows-1251, with the empty date 01.01.0001."""
    spec = "Регистратор=Монтаж УЭЦН {serial:09} от {installed:%d.%m.%Y}|Подразделение=ЦДНГ-{shop}|"
    spec += "Месторождение=field|Объект эксплуатации=скв. {well}|Номенклатура=ecn|"
    spec += "Дата ввода в эксплуатацию=on|Дата вывода из эксплуатации=off|Состояние=status|"
    spec += "Причина вывода=why"
    rows = spelled(table(spec, RU, BY_START), "%d.%m.%Y", " %H:%M:%S")
    for row in rows:
        row[6] = row[6] or "01.01.0001 0:00:00"
    top = [["Ведомость эксплуатации оборудования"], ["Параметры:", "Конец периода: 31.12.2024"], []]
    text(folder / "Ведомость.txt", top + rows, "\t", "cp1251")


def epos_equipment_history(folder):
    """Two header levels with a section per part, and a row of column numbers."""
    spec = "Месторождение=field|Скважина=well|монтажа=installed|запуска=started|остановки=stopped|"
    spec += "демонтажа=pulled|Тип=ecn|Зав. №=Н{serial}|Изготовитель=maker|Тип=ped|Зав. №=Д{serial}|"
    spec += "Мощность, кВт=motor_kw|Причина остановки=why|Отказавший узел=part|Дата ПДК=act_day"
    head, *rows = table(spec, RU)
    sections = {0: head[0], 1: head[1], 2: "Дата", 6: "Насос", 9: "ПЭД", 12: "Расследование"}
    top = [[sections.get(i) for i in range(15)], [None, None, *head[2:]], list(range(1, 16))]
    merge = ["A2:A3", "B2:B3", "C2:F2", "G2:I2", "J2:L2", "M2:O2"]
    sheets = {"Отчет": [["ЭПОС. История эксплуатации комплектов УЭЦН"], *top, *rows]}
    book(folder / "История оборудования.xlsx", sheets, merge)


def sheet_per_shop(folder):
    """A sheet for each production shop, with a yes-or-no failure mark and dashes for blanks."""
    spec = "Месторождение=field|Скв.={well}Г|№ спуска=number|Дата пуска=started|"
    spec += (
        "Дата отключения=stopped|Отказ (да/нет)=mark|Завод-изг.=maker|ПЭД=ped|Гарантия до=warranty"
    )
    sheets = {}
    for shop in (1, 2, 3):
        runs = [r for r in RUNS if r.shop == shop]
        rows = table(spec, RU, runs, mark=by_outcome("да", "нет", None))
        sheets[f"ЦДНГ-{shop}"] = [[v or "-" for v in row] for row in spelled(rows, "%d.%m.%y")]
    book(folder / "Мехфонд по цехам.xlsx", sheets)


def ois_state_log(folder):
    """Changes of well state in a DOS code page, with short stops among the repairs."""
    events = []
    for f in (facts(run, RU) for run in RUNS):
        place = f["field"], f["well"]
        events.append([*place, f["on"], "В работе", "Запуск после монтажа УЭЦН"])
        if f["stopped"]:
            events.append([*place, f["off"], "В ожидании ремонта", f["why"]])
            events.append([*place, at(f["pulled"], 9), "В ремонте", "Подъем УЭЦН"])
    for field, well, off, on, _, cause in stop_facts(RU):
        events += [[field, well, off, "В простое", cause], [field, well, on, "В работе", None]]
    head = ["Месторождение", "Скважина", "Дата изменения", "Состояние", "Причина"]
    text(folder / "SOST.CSV", spelled([head, *sorted(events)], "%d.%m.%Y"), ";", "cp866")


def stock_and_past_pulls(folder):
    """Past runs as a stop date and a length, beside the list of wells on the last day."""
    spec = "Месторождение=field|Скважина=well|Дата остановки=stopped|Отработано, сут=days|"
    spec += "Причина подъема=why|Типоразмер=ecn|Бригада=ТКРС-{pad}"
    book(folder / "Подъемы 2020-2024.xlsx", {"Подъемы": table(spec, RU, ENDED)})
    spec = "Месторождение=field|Куст=pad|Скважина=well|Способ экспл.=lift|Состояние=status|"
    spec += "Дата посл. запуска=started|Насос=ecn|Qж, м3/сут=rate|Обв., %=cut"
    rows = table(spec, RU, ACTIVE, lift=lambda r: "ЭЦН")
    book(folder / "Фонд.xlsx", {"Фонд": [["Фонд скважин на 31.12.2024"], *rows]})


def rental_contractor_tracker(folder):
    """A rental register behind a price list, with a log of workovers after it."""
    spec = "№=#|Мест-ние=field|Скважина №=well|Комплект=К-{serial}|Установка=ecn|Монтаж=installed|"
    spec += "Запуск=started|Остановка=stopped|Демонтаж=pulled|Суток проката=days|Вид остановки=kind"
    runs = table(spec, RU, BY_START, kind=by_outcome("аварийная", "ГТМ", None))
    prices = [["Типоразмер", "Ставка, руб./сут", "Действует с"]]
    prices += [[f"ЭЦН5-{q}-2100", 1900 + 9 * q, date(2024, 1, 1)] for q in (50, 80, 125)]
    spec = "Скважина=well|Бригада=pad|Начало ремонта=pulled|Окончание ремонта=end|"
    spec += "Вид ремонта=job|Стоимость, тыс. руб.=depth"
    kind = by_outcome("ТРС", "КРС", None)
    jobs = table(spec, RU, ENDED, end=lambda r: r.pulled + timedelta(2), job=kind)
    book(folder / "Прокат УЭЦН.xlsx", {"Расценки": prices, "Реестр": runs, "Ремонты": jobs})


def dispatcher_register_and_downtime(folder):
    """Dates and times in separate columns, in a register and in a log of downtime."""
    spec = "Месторождение=field|Скважина=well|Дата запуска=started|Время запуска=on_time|"
    spec += "Дата остановки=stopped|Время остановки=off_time|Статус=status|Причина=short|ГНО=ecn"
    head = "Месторождение|Скважина|Дата остановки|Время остановки|Дата запуска|Время запуска|"
    log = [(head + "Простой, ч|Причина простоя").split("|")]
    for field, well, off, on, hours, cause in stop_facts(RU):
        log.append([field, well, off.date(), off.time(), on.date(), on.time(), hours, cause])
    book(folder / "Сводка ЦИТС.xlsx", {"УЭЦН": table(spec, RU), "Простои": log})


def yearly_sheets(folder):
    """A sheet of stopped units for each year and one of the units still at work."""
    spec = "Мест.=field|Скв=well|ЭЦН=ecn|Дата монтажа=installed|Дата\nзапуска=started|"
    past = spec + "Дата\nотказа=stopped|Нар-ка=days|Причина\nостановки=why|Узел=part"
    sheets = {}
    for year, runs in groupby(ENDED, lambda r: r.stopped.year):
        sheets[str(year)] = [[f"Остановки УЭЦН за {year} год"], *table(past, RU, runs)]
    sheets["В работе"] = table(spec + "Тек. наработка=days", RU, ACTIVE)
    book(folder / "Отказы и ГТМ.xlsx", sheets)


def report_grouped_by_field(folder):
    """Fields as band rows with subtotals, beside monthly operating hours."""
    spec = "Скважина=№ {well}|Оборудование=ecn|Начало работы=started|Окончание работы=stopped|"
    spec += "Наработка, сут.=days|Результат=status|Причина=why"
    rows = [["Анализ работы механизированного фонда"], [], *table(spec, RU, [])]
    for index, name in enumerate(RU["field"].split("|")):
        body = table(spec, RU, [r for r in RUNS if r.field == index])[1:]
        total = ["Итого по месторождению", None, None, None, sum(row[4] for row in body)]
        rows += [[f"{name} месторождение"], *body, total]
    hours = [["Скважина", "Месяц", "Время работы, ч", "Добыча жидкости, т"]]
    hours += [[f"№ {well}", month, 24 * n, 71 * n] for well, month, n in monthly_days(2024)]
    book(folder / "Анализ МФ.xlsx", {"Анализ": rows, "МЭР 2024": hours})


def wellview_export(folder):
    """A WellView query with US dates and units in the headers."""
    spec = "Well Name=Harlan {well}H|API/UWI=42-329-{serial}|Field Name=field|Run Date=installed|"
    spec += "Start Up Date=started|Shut Down Date=stopped|Pull Date=pulled|Pull Reason=why|"
    spec += "Make=maker|Model=pump|Set Depth (ftKB)=feet|Motor Power (hp)=hp"
    rows = table(spec, EN, feet=lambda r: 7200 + r.well % 13 * 110.5)
    text(folder / "WV_ESP_History.csv", spelled(rows, "%m/%d/%Y"), encoding="utf-8-sig")


def rifts_input_sheet(folder):
    """Sections over long attribute names, a period status and a failure flag."""
    spec = "Field Name*=field|Well Name*=P-{well}|Production Period No.=number|"
    spec += "Date Installed=installed|Date Started*=started|Date Failed / Shutdown*=stopped|"
    spec += "Date Pulled=pulled|Production Period Status*=state|ESP System Failed?*=mark|"
    spec += "Reason for Pull: Specific=why|Primary Failed Item=part|Pump Vendor=maker|Motor HP=hp"
    state = by_outcome("Completed", "Completed", "Still Running")
    rows = table(spec, EN, state=state, mark=by_outcome("Yes", "No", "No"))
    sections = {0: "Well Data", 2: "Run Time Data", 8: "Failure Data", 11: "Equipment Data"}
    sheets = {"Data": [[sections.get(i) for i in range(13)], *rows]}
    sheets["Notes"] = [["* required"], ["Enter one production period per row."]]
    book(folder / "ESP input sheet.xlsx", sheets, ["A1:B1", "C1:H1", "I1:K1", "L1:M1"], "DD-MMM-YY")


def sap_usage_list(folder):
    """SAP equipment usage in UTF-16, open until 31.12.9999, with a breakdown indicator."""
    spec = "Equipment=10{serial}|Functional Loc.=WELL-{well}|Plant Section=field|"
    spec += "Description=ESP ASSY {hp}HP|Manufacturer=maker|Start-up date=started|Valid To=end|"
    spec += "Breakdown=mark|Damage Code Text=why|Cost Ctr=4100{shop}"
    mark = by_outcome("X", None, None)
    rows = table(spec, EN, end=lambda r: r.stopped or date(9999, 12, 31), mark=mark)
    top = [["31.12.2024", None, "Dynamic List Display"], []]
    text(folder / "EXPORT.txt", top + spelled(rows, "%d.%m.%Y"), "\t", "utf-16")


def ofm_events(folder):
    """A table of lift events with compact dates, beside monthly production."""
    events = []
    for f in (facts(run, EN) for run in RUNS):
        well = f"W-{f['well']}"
        events += [[well, f["installed"], "ESP INSTALL", f["pump"]]]
        events += [[well, f["started"], "ESP START", None]]
        if f["stopped"]:
            events += [[well, f["stopped"], "ESP FAIL" if f["flag"] else "PLANNED STOP", f["why"]]]
            events += [[well, f["pulled"], "ESP PULL", None]]
    head = ["UNIQUEID", "DATE", "EVENT", "COMMENT"]
    text(folder / "ESP_EVENTS.csv", spelled([head, *events], "%Y%m%d"))
    months = [[f"W-{well}", month, n, 140 * n, 385 * n] for well, month, n in monthly_days(2024)]
    head = ["UNIQUEID", "DATE", "DAYS_ON", "OIL", "WATER"]
    text(folder / "MONTHLYPROD.csv", spelled([head, *months], "%Y%m%d"))


def vendor_run_life_tracker(folder):
    """A summary first, then an indented tracker with "Running" written for the stop date."""
    spec = "Item=#|Field=field|Well #=well|Run #=number|Pump=pump|S/N=SN{serial}|RIH=installed|"
    spec += "Commissioned=started|Stop Dt=end|POOH=pulled|RL (d)=days|Fail / Non-Fail=mark|"
    spec += "RFP=short|DIFA Date=act_day|Warranty Exp.=warranty"
    mark = by_outcome("Fail", "Non-Fail", None)
    rows = table(spec, EN, BY_START, end=lambda r: r.stopped or "Running", mark=mark)
    top = [[], ["ESP Run Life Tracker"], ["Updated:", LAST_DAY], []]
    summary = [["KPI", "Value"], ["Installs", len(RUNS)], ["Active", len(ACTIVE)]]
    sheets = {"Summary": summary, "Tracker": [[None, *row] for row in top + rows]}
    book(folder / "RL tracker Dec-24.xlsx", sheets, day="D-MMM-YYYY")


def failures_pulls_and_active(folder):
    """Three sheets whose names give the outcome."""
    spec = "Field=field|Well=Well {well}|Supplier=maker|On Production=started|"
    tails = {
        "Failures": "Date Failed=stopped|Days Run=days|Symptom=why|Failed Component=part",
        "Proactive pulls": "Date Shut In=stopped|Days Run=days|Objective=why",
        "Active ESPs": "Days Running=days|Last Test BFPD=depth",
    }
    sheets = {}
    for (name, tail), outcome in zip(tails.items(), OUTCOMES, strict=True):
        sheets[name] = table(spec + tail, EN, [r for r in RUNS if r.outcome == outcome])
    book(folder / "ESP review.xlsx", sheets, day="M/D/YYYY")


def database_dump(folder):
    """Snake-case tables of runs and downtime, with NULL and ISO timestamps."""
    spec = "run_id=#|field_nm=field|well_nm=P-{well}|install_dt=installed|start_ts=on|stop_ts=off|"
    spec += "is_failure=flag|pull_reason_cd=reason|motor_kw=motor_kw|vendor=maker|updated_at=loaded"
    rows = spelled(table(spec, EN, loaded=lambda r: at(LAST_DAY, 23)), "%Y-%m-%d", "T%H:%M:%S")
    text(folder / "esp_run.csv", [["NULL" if v is None else v for v in row] for row in rows], "|")
    log = [["field_nm", "well_nm", "down_start_ts", "down_end_ts", "hours_down", "downtime_reason"]]
    log += [[field, f"P-{well}", *rest] for field, well, *rest in stop_facts(EN)]
    text(folder / "well_downtime.csv", spelled(log, "%Y-%m-%d", "T%H:%M:%S"), "|")


def merged_well_history(folder):
    """The well named once over its runs; a failure date only where the unit failed."""
    spec = "Field=field|Well No.=well|ESP No.=number|Start Date=started|Failure Date=fail_day|"
    spec += "Planned Shutdown Date=plan_day|Pull Date=pulled|Run Life (days)=days|OEM=maker|HP=hp"
    merge, top = [], 2
    for _, runs in groupby(RUNS, lambda r: r.well):
        count = len(list(runs))
        merge += [f"{c}{top}:{c}{top + count - 1}" for c in "AB" if count > 1]
        top += count
    book(folder / "Well ESP history.xlsx", {"History": table(spec, EN)}, merge, "DD/MM/YYYY")


def runs_across_the_page(folder):
    """One row for a well and a block of columns for each of its runs."""
    most = max(r.number for r in RUNS)
    top = [None, None] + [v for n in range(most) for v in (f"Run {n + 1}", None, None)]
    rows = [top, ["Field", "Well"] + ["Start", "Stop", "Reason"] * most]
    for well, runs in groupby(RUNS, lambda r: r.well):
        known = [facts(run, EN) for run in runs]
        cells = [v for f in known for v in (f["started"], f["stopped"], f["why"] or "Running")]
        rows.append([known[0]["field"], f"P-{well}", *cells])
    book(folder / "ESP runs by well.xlsx", {"Runs": rows}, day="DD-MMM-YY")


def colombian_tracker(folder):
    """Upper-case headers under a title, with a state and a run counter."""
    spec = "ITEM=#|CAMPO=field|POZO=CLR-{well}|CORRIDA=number|PROVEEDOR=maker|FECHA RUN=installed|"
    spec += "FECHA ARRANQUE=started|FECHA PARADA=stopped|FECHA PULL=pulled|RUN LIFE=days|"
    spec += "ESTADO=state|CAUSA DE PULLING=why|BOMBA=pump|HP=hp"
    rows = table(spec, ES, state=by_outcome("FALLA", "NO FALLA", "EN OPERACIÓN"))
    top = [["SEGUIMIENTO RUN LIFE EQUIPOS BES"], ["Fecha de corte:", LAST_DAY], []]
    book(folder / "Seguimiento BES.xlsx", {"BD": top + rows}, ["A1:N1"], "DD/MM/YYYY")


def ecuadorian_history_and_stops(folder):
    """Clipped headers and Spanish month names, with a sheet of short stops."""
    months = ["ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sep", "oct", "nov", "dic"]
    spec = "Campo=field|Pozo=LMA-{well}|W.O. N°=number|Cía.=maker|F. Instalación=installed|"
    spec += "F. Arranque=started|F. Apagado=stopped|Días Oper.=days|Motivo del reacond.=why"
    rows = [
        [f"{v:%d}-{months[v.month - 1]}-{v:%y}" if type(v) is date else v for v in row]
        for row in table(spec, ES)
    ]
    log = [["Campo", "Pozo", "Inicio de parada", "Fin de parada", "Horas perdidas", "Causa"]]
    log += [[field, f"LMA-{well}", *rest] for field, well, *rest in stop_facts(ES)]
    book(folder / "Historial BES.xlsx", {"Historial": rows, "Paradas": log})


def argentine_export(folder):
    """Semicolons, decimal commas and Windows-1252, with a 1900 date for open runs."""
    spec = "Yacimiento=field|Pozo=PCS.LA-{well}(d)|Fecha de bajada=installed|"
    spec += "Puesta en marcha=started|Fecha de paro=end|Duración [días]=days|Falla (S/N)=mark|"
    spec += "Motivo de intervención=short|Prof. bomba [mbbp]={depth},5|Fabricante=maker"
    mark = by_outcome("S", "N", None)
    rows = table(spec, ES, end=lambda r: r.stopped or date(1900, 1, 1), mark=mark)
    text(folder / "electrosumergibles.csv", spelled(rows, "%d/%m/%Y"), ";", "cp1252")


def mexican_bec_report(folder):
    """Two header levels, with a cross under one of three conditions."""
    spec = "Campo=field|Pozo=Ayin-{well}|Instalación=installed|Inicio de operación=started|"
    spec += "Paro=stopped|Recuperación=pulled|Operando=live|Falla=bad|Paro programado=plan|"
    spec += "Compañía=maker|Días operando=days|Observaciones=why"
    live, plan = by_outcome(None, None, "X"), by_outcome(None, "X", None)
    head, *rows = table(spec, ES, live=live, plan=plan, bad=by_outcome("X", None, None))
    top = [*head[:2], "Fechas", None, None, None, "Condición", None, None, *head[9:]]
    rows = [["Estadística de aparejos BEC"], top, [None, None, *head[2:9]], *rows]
    merge = ["C2:F2", "G2:I2", *(f"{c}2:{c}3" for c in "ABJKL")]
    book(folder / "Estadística BEC.xlsx", {"BEC": rows}, merge, "DD/MM/YYYY")


def pullings_and_operating_wells(folder):
    """Past runs, the wells operating on a date, and days worked in each month."""
    spec = "CAMPO=field|POZO=Pozo {well}|EQUIPO=pump|FECHA DE ARRANQUE=started|"
    past = spec + "FECHA FALLA / PARO=stopped|TIPO DE EVENTO=kind|DIAGNÓSTICO=why|COMPONENTE=part"
    rows = table(past, ES, ENDED, kind=by_outcome("Correctivo", "Programado", None))
    book(folder / "Pullings.xlsx", {"Hoja1": rows}, day="YYYY-MM-DD")
    days = [["POZO", "MES", "DIAS TRABAJADOS", "PETROLEO (BLS)"]]
    days += [[f"Pozo {well}", month, n, 210 * n] for well, month, n in monthly_days(2024)]
    sheets = {"Operando": table(spec + "DÍAS CORRIDOS=days|BSW %=cut", ES, ACTIVE), "Prod": days}
    book(folder / "Pozos activos 31-12-2024.xlsx", sheets, day="YYYY-MM-DD")


LAYOUTS = [
    technologist_workbook,
    one_c_export,
    epos_equipment_history,
    sheet_per_shop,
    ois_state_log,
    stock_and_past_pulls,
    rental_contractor_tracker,
    dispatcher_register_and_downtime,
    yearly_sheets,
    report_grouped_by_field,
    wellview_export,
    rifts_input_sheet,
    sap_usage_list,
    ofm_events,
    vendor_run_life_tracker,
    failures_pulls_and_active,
    database_dump,
    merged_well_history,
    runs_across_the_page,
    colombian_tracker,
    ecuadorian_history_and_stops,
    argentine_export,
    mexican_bec_report,
    pullings_and_operating_wells,
]
WITH_STOPS = [
    ois_state_log,
    dispatcher_register_and_downtime,
    database_dump,
    ecuadorian_history_and_stops,
]
