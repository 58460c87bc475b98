"""Twenty-four ways in which an office might keep the fleet's records.

The layouts are synthetic and model-written without sight of the reader.
"""

import csv
from calendar import monthrange
from datetime import date, datetime, time, timedelta

from openpyxl import Workbook

from tests.ingest.layouts.fleet import FAILURES, LAST_DAY, PLANS, RUNS, STOPS

ENDED = sorted((r for r in RUNS if r.stopped), key=lambda r: r.stopped)
FAILED = [r for r in ENDED if r.outcome == "failed"]
PLANNED = [r for r in ENDED if r.outcome == "pulled"]
RUNNING = [r for r in RUNS if not r.stopped]
RU_FIELDS, RU_MAKERS = ("Лесное", "Южно-Озёрное"), ("Борец", "Новомет", "Алнас")
EN_FIELDS, EN_MAKERS = ("Cedar Draw", "Sand Hills"), ("Baker Hughes", "SLB", "Summit")
ES_FIELDS = ("La Esperanza", "Caño Azul")


def _reasons(failures, plans):
    words = dict(zip(FAILURES + PLANS, f"{failures}|{plans}".split("|"), strict=True))
    return lambda r: words.get(r.reason)


_ru_reason = _reasons(
    "Снижение изоляции|Клин ЭЦН|Отсутствие подачи|Слом вала|Пробой обмотки ПЭД",
    "Проведение ГРП|Оптимизация, смена типоразмера|Перевод в ППД|Геофизические исследования",
)
_ru_short = _reasons("R-0|клин|н/п|слом вала|КЗ ПЭД", "ГТМ (ГРП)|ИДН|в ППД|ПГИ")
_en_reason = _reasons(
    "Grounded downhole|Pump locked up|No fluid to surface|Broken shaft|Motor burn",
    "Refrac|Upsize|Convert to injector|Run production log",
)
_en_short = _reasons("GRND|STUCK|NO PROD|BRKN SHFT|MTR BURN", "FRAC|UPSIZE|CTI|LOGGING")
_es_reason = _reasons(
    "Bajo aislamiento|Bomba atascada|Sin aporte|Eje roto|Motor quemado",
    "Fracturamiento|Rediseño por mayor caudal|Conversión a inyector|Toma de registros",
)


def _outcome(r, failed, pulled, running):
    return {"failed": failed, "pulled": pulled, "running": running}[r.outcome]


def _days(r):
    return ((r.stopped or LAST_DAY) - r.started).days


def _at(day, r):
    return datetime.combine(day, time(6 + (r.well + day.day) % 16, day.day % 4 * 15))


def _rate(r):
    return {32: 50, 45: 80, 63: 125}[r.motor_kw]


def _hours(stop):
    return (stop.restarted - stop.stopped).total_seconds() / 3600


def _run_columns(r):
    """Every cell that a layout can ask of a run, by name."""
    return {
        **vars(r),
        "days": _days(r),
        "failure": r.stopped if r.outcome == "failed" else None,
        "flag": int(r.outcome == "failed"),
        "rate": _rate(r),
        "cut": 40.5 + r.well * 7 % 55,
        "metres": 1800 + r.well * 37 % 70 * 10,
        "feet": 5900 + r.well * 37 % 70 * 30,
        "hp": round(r.motor_kw * 1.341),
        "serial": f"S{r.well * 7919 + r.number * 131}",
        "pad": 1 + r.well % 8,
        "ru_field": RU_FIELDS[r.field],
        "ru_well": f"скв. {r.well}",
        "ru_shop": f"ЦДНГ-{r.shop}",
        "ru_maker": RU_MAKERS[r.maker],
        "ru_pump": f"ЭЦН5-{_rate(r)}-2100",
        "ru_motor": f"ПЭД {r.motor_kw}-117",
        "ru_new": "рем." if (r.well + r.number) % 3 else "нов.",
        "ru_reason": _ru_reason(r),
        "ru_short": _ru_short(r),
        "en_field": EN_FIELDS[r.field],
        "en_well": f"{('CDU', 'SHU')[r.field]} {r.well}",
        "en_maker": EN_MAKERS[r.maker],
        "en_pump": f"D{_rate(r) * 6 + 25}N",
        "en_reason": _en_reason(r),
        "en_short": _en_short(r),
        "api": f"42-135-{41000 + r.well * 13}",
        "es_field": ES_FIELDS[r.field],
        "es_well": f"{('LES', 'CAZ')[r.field]}-{r.well}",
        "es_reason": _es_reason(r),
    }


def _table(spec, runs=RUNS, form=None, blank=None, **own):
    """A header and rows from "Header=cell|..."; `own` adds cells, `form` makes dates text."""
    headers, keys = zip(*(column.rsplit("=", 1) for column in spec.split("|")), strict=True)
    rows = [list(headers)]
    for n, r in enumerate(runs, 1):
        cells = _run_columns(r) | {"n": n} | {key: cell(r) for key, cell in own.items()}
        row = [blank if cells[key] is None else cells[key] for key in keys]
        rows.append([v.strftime(form) if form and isinstance(v, date) else v for v in row])
    return rows


def _xlsx(path, sheets, merge="", form="DD.MM.YYYY"):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            if isinstance(cell.value, date):
                cell.number_format = form + " hh:mm" * isinstance(cell.value, datetime)
    for cells in merge.split():
        book.worksheets[0].merge_cells(cells)
    book.save(path)


def _csv(path, rows, delimiter=",", encoding="utf-8"):
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)


def _changes(start, reason, trip=None):
    """(moment, run or stop, state, reason) in time order; `trip` brings in the short stops."""
    log = [(_at(r.started, r), r, start, None) for r in RUNS]
    log += [(_at(r.stopped, r), r, *reason(r)) for r in ENDED]
    if trip:
        log += [(s.stopped, s, *trip) for s in STOPS]
        log += [(s.restarted, s, start, None) for s in STOPS]
    return sorted(log, key=lambda change: change[0])


def _monthly(years):
    """(first of the month, a run of the well, days worked) for each month of each well."""
    for first in (date(year, month, 1) for year in years for month in range(1, 13)):
        end = first + timedelta(monthrange(first.year, first.month)[1])
        for well in sorted({r.well for r in RUNS if r.started < end}):
            runs = [r for r in RUNS if r.well == well]
            spans = (min(r.stopped or end, end) - max(r.started, first) for r in runs)
            yield first, runs[0], sum(max(span.days, 0) for span in spans)


def ru_plain_register(folder):
    """A titled, numbered and signed register in which the reason tells the outcome."""
    rows = _table(
        "№ п/п=n|Месторождение=ru_field|Куст=pad|№ скв.=well|Тип УЭЦН=ru_pump|Тип ПЭД=ru_motor|"
        "Дата монтажа=installed|Дата запуска=started|Дата остановки=stopped|"
        "Дата демонтажа=pulled|Наработка, сут=days|Причина остановки=ru_reason"
    )
    title = [["Сведения о работе УЭЦН по состоянию на 31.12.2024 г."], []]
    signed = [[], [None, "Главный технолог", None, None, "Смирнов А.В."]]
    _xlsx(folder / "Реестр УЭЦН.xlsx", {"Реестр": title + rows + signed}, "A1:L1")


def ru_abbreviated_export(folder):
    """A Windows-1251 export with clipped headers, shorthand and two-digit years."""
    spec = (
        "Цех=shop|М-е=ru_field|Скв=well|ГНО=ru_pump|Нсп=metres|Д.зап.=started|Д.ост.=stopped|"
        "ННО=days|Прич. ост.=ru_short|Обв.,%=cut"
    )
    rows = _table(spec, form="%d.%m.%y", blank="-", cut=lambda r: f"{r.well - 50},5")
    _csv(folder / "nno.csv", rows, ";", "cp1251")


def ru_equipment_history(folder):
    """Two-level headers with a section per part, and a row of column numbers under them."""
    header, *rows = _table(
        "=ru_field|=well|монтажа=installed|запуска=started|остановки=stopped|подъёма=pulled|"
        "Тип=ru_pump|Завод=ru_maker|нов/рем=ru_new|Тип=ru_motor|Зав. №=serial|нов/рем=ru_new|"
        "Вид=kind|Причина=ru_short|=days",
        kind=lambda r: _outcome(r, "Отказ", "ГТМ", None),
    )
    top = [
        "Месторождение",
        "Скважина",
        "Дата",
        "",
        "",
        "",
        "Насос",
        "",
        "",
        "ПЭД",
        "",
        "",
        "Подъём",
        "",
        "Наработка,\nсут",
    ]
    sheet = [["Движение погружного оборудования"], top, header, list(range(1, 16)), *rows]
    merge = "A1:O1 A2:A3 B2:B3 C2:F2 G2:I2 J2:L2 M2:N2 O2:O3"
    _xlsx(folder / "Движение оборудования.xlsx", {"База": sheet}, merge)


def ru_sheet_per_field(folder):
    """A sheet per field, banded by shop with subtotals; running units say so in the date."""
    spec = "Скважина=ru_well|Насос=ru_pump|Пуск=started|Остановка=end|Отработано, сут=days|"
    spec += "Причина подъёма=ru_reason"
    sheets = {}
    for field, name in enumerate(RU_FIELDS):
        sheets[name] = [[f"Наработка УЭЦН, {name} месторождение"], *_table(spec, [])]
        for shop in (1, 2, 3):
            runs = [r for r in RUNS if (r.field, r.shop) == (field, shop)]
            rows = _table(spec, runs, end=lambda r: r.stopped or "в работе")[1:]
            total = [f"Итого по ЦДНГ-{shop}", len(runs), None, None, sum(map(_days, runs))]
            sheets[name] += [[f"ЦДНГ-{shop}"], *rows, total]
    _xlsx(folder / "Наработка по месторождениям.xlsx", sheets)


def ru_yearly_pulls_and_well_list(folder):
    """Yearly files of pulls with a run length and no start, and a list of working wells."""
    spec = "Месторождение=ru_field|Скв.=well|Типоразмер=ru_pump|Дата отключения=stopped|"
    spec += "Наработка на момент остановки, сут=days|Причина подъема=ru_short"
    for year in range(2020, 2025):
        rows = _table(spec, [r for r in ENDED if r.stopped.year == year])
        _xlsx(folder / f"Подъемы {year}.xlsx", {"Лист1": [[f"Подъемы УЭЦН за {year} г."], *rows]})
    spec = "Месторождение=ru_field|Скв.=well|Состояние=state|Насос=ru_pump|"
    spec += "Дата последнего запуска=started|Qж, м3/сут=rate|% воды=cut"
    rows = _table(spec, RUNNING, state=lambda r: "в работе")
    _xlsx(folder / "Фонд.xlsx", {"Фонд": [["Фонд скважин с УЭЦН на 31.12.2024"], [], *rows]})


def ru_dispatcher_log(folder):
    """The dispatcher's log of starts and stops, with power cuts among them."""
    log = _changes("Запуск", lambda r: ("Остановка", _ru_reason(r)), ("Остановка", "Откл. эл/эн"))
    rows = [["Дата", "Время", "Месторождение", "Скважина", "Событие", "Причина"]]
    rows += [[t.date(), t.time(), RU_FIELDS[x.field], x.well, *rest] for t, x, *rest in log]
    _xlsx(folder / "Журнал пусков и остановок.xlsx", {"Журнал": rows})


def ru_database_dump(folder):
    """Tab-separated UTF-16 with a failure flag and a far-future date for open runs."""
    spec = "Код записи=n|Подразделение=ru_shop|Месторождение=ru_field|Номер скважины=well|"
    spec += "Номер спуска=number|Дата начала работы=started|Дата окончания работы=end|"
    spec += "Признак отказа=flag|Изготовитель=ru_maker|Мощность ПЭД, кВт=motor_kw"
    rows = _table(spec, form="%d.%m.%Y 0:00:00", end=lambda r: r.stopped or date(2999, 12, 31))
    _csv(folder / "выгрузка.txt", rows, "\t", "utf-16")


def ru_register_and_downtime(folder):
    """A register with a status column, and a downtime log with separate time columns."""
    runs = _table(
        "ЦДНГ=shop|Месторождение=ru_field|Скважина=well|Дата пуска=started|Дата останова=stopped|"
        "Статус=status|Подрядчик=ru_maker|Примечание=ru_short",
        status=lambda r: _outcome(r, "Отказ", "Плановый подъем", "В работе"),
    )
    header = "Месторождение|Скважина|Дата остановки|Время остановки|Дата запуска|Время запуска|"
    log = [(header + "Простой, ч|Причина простоя").split("|")]
    for n, s in enumerate(sorted(STOPS, key=lambda s: s.stopped)):
        times = s.stopped.date(), s.stopped.time(), s.restarted.date(), s.restarted.time()
        cause = ("Посадка напряжения", "ЗСП", "ЗП")[n % 3]
        log.append([RU_FIELDS[s.field], s.well, *times, _hours(s), cause])
    _xlsx(folder / "Мехфонд.xlsx", {"УЭЦН": runs, "Простои": log})


def ru_sheet_per_outcome(folder):
    """Failures, planned pulls and working units on their own sheets, with a price list."""
    spec = "Месторожд.=ru_field|Куст=pad|Скв.=well|УЭЦН=ru_pump|Дата запуска=started|"
    prices = [["Типоразмер", "Прокат, руб/сут", "Ремонт, руб", "Действует с"]]
    prices += [[f"ЭЦН5-{q}-2100", 1400 + q * 8, q * 4100, date(2024, 1, 1)] for q in (50, 80, 125)]
    sheets = {
        "Отказы": _table(spec + "Дата отказа=stopped|СНО=days|Причина отказа=ru_reason", FAILED),
        "ГТМ": _table(spec + "Дата остановки=stopped|Вид ГТМ=ru_reason", PLANNED),
        "В работе": _table(spec + "Текущая наработка на 31.12.2024=days", RUNNING),
        "Расценки": prices,
    }
    _xlsx(folder / "День качества.xlsx", sheets)


def ru_register_and_monthly_report(folder):
    """A failure date beside a planned-stop date, and a file of monthly operating hours."""
    spec = "Месторождение=ru_field|Скважина=well|Марка ПЭД=ru_motor|Дата ввода в работу=started|"
    spec += "Дата отказа=failure|Дата остановки под ГТМ=plan|Дата подъема=pulled"
    rows = _table(spec, form="%d.%m.%Y", plan=lambda r: _outcome(r, None, r.stopped, None))
    _csv(folder / "Спуски.csv", rows, ";", "utf-8-sig")
    report = [["Месторождение", "Скважина", "Месяц", "Время работы, ч", "Добыча жидкости, м3"]]
    for month, r, days in _monthly([2023, 2024]):
        report.append([RU_FIELDS[r.field], r.well, month, days * 24, days * _rate(r)])
    _xlsx(folder / "МЭР 2023-2024.xlsx", {"МЭР": report}, form="MMMM YYYY")


def en_run_life_tracker(folder):
    """An engineer's tracker with a title, a status column and an average at the foot."""
    rows = _table(
        "Field=en_field|Well Name=en_well|API #=api|Run #=number|Vendor=en_maker|Motor HP=hp|"
        "Install Date=installed|Start Date=started|Stop Date=stopped|Run Days=days|"
        "Status=status|Reason for Pull=en_reason",
        status=lambda r: _outcome(r, "Failed", "Pulled - No Failure", "Running"),
    )
    title = [["ESP Run Life Tracker"], ["Updated", LAST_DAY], []]
    foot = [[], ["Average", *[None] * 8, round(sum(map(_days, RUNS)) / len(RUNS))]]
    _xlsx(folder / "ESP Tracker.xlsx", {"Tracker": title + rows + foot}, form="m/d/yyyy")


def en_warehouse_extract(folder):
    """A pipe-delimited extract with database names, ISO timestamps, NULL and a Y/N flag."""
    spec = "RUN_ID=n|FIELD_NM=en_field|WELL_NM=en_well|RUN_SEQ=number|START_DT=started|"
    spec += "END_DT=stopped|FAIL_IND=ind|MFR=en_maker|PSD_FT=feet|LOAD_TS=loaded"
    own = {"ind": lambda r: _outcome(r, "Y", "N", "N"), "loaded": lambda r: LAST_DAY}
    _csv(folder / "esp_runs.csv", _table(spec, RUNS, "%Y-%m-%d 00:00:00", "NULL", **own), "|")


def en_failure_date_beside_pull_date(folder):
    """Month-first text dates; only a failed run has a failure date beside its shutdown."""
    spec = "Lease=en_field|Well No.=well|Pump=en_pump|Installed=installed|Startup=started|"
    spec += "Shut Down=stopped|Failure Date=failure|Pull Date=pulled|DOL=days"
    _csv(folder / "ESP history.csv", _table(spec, form="%m/%d/%Y"), encoding="utf-8-sig")


def en_vendor_report(folder):
    """A vendor's report with section bands, clipped headers and shorthand pull codes."""
    rows = _table(
        "Fld=en_field|Well=en_well|Inst=installed|Start=started|Down=stopped|Pull=pulled|"
        "Model=en_pump|Set Depth (ft)=feet|HP=hp|S/N=serial|RL (d)=days|RFP=en_short"
    )
    top = ["LOCATION", "", "DATES", "", "", "", "PUMP", "", "MOTOR", "", "RESULT", ""]
    sheet = [["Quarterly ESP Performance Review - Q4 2024"], [], top, *rows]
    merge = "A1:L1 A3:B3 C3:F3 G3:H3 I3:J3 K3:L3"
    _xlsx(folder / "Q4 review.xlsx", {"Detail": sheet}, merge, "d-mmm-yy")


def en_active_and_pulled(folder):
    """Past runs and a dated list of active units, in two files with different headers."""
    spec = "Field=en_field|Well=en_well|Date Started=started|Date Stopped=stopped|"
    spec += "Pull Type=kind|Comments=en_reason"
    rows = _table(spec, ENDED, "%d-%b-%Y", kind=lambda r: _outcome(r, "Failure", "Elective", None))
    _csv(folder / "pulled_units.csv", rows)
    spec = "Well=en_well|Field=en_field|Pump=en_pump|Online Date=started|Days Running=days"
    _csv(folder / "active_esps_2024-12-31.csv", _table(spec, RUNNING, "%d-%b-%Y"))


def en_status_history(folder):
    """A log of well status changes, newest first."""
    log = _changes(
        "Producing",
        lambda r: (_outcome(r, "Down - ESP Failure", "Shut In - Planned WO", None), _en_reason(r)),
    )
    rows = [["Well", "Field", "Effective Date", "Well Status", "Remarks"]]
    for t, r, *rest in reversed(log):
        rows.append([f"P-{r.well}", EN_FIELDS[r.field], t.strftime("%m/%d/%Y %I:%M %p"), *rest])
    _csv(folder / "well_status_history.csv", rows)


def en_register_jobs_and_downtime(folder):
    """A register between a log of rig jobs and a log of trips."""
    spec = "Well=en_well|Job Start=start|Job End=pulled|Job Type=job|Rig=rig|Cost ($)=cost"
    own = {"job": lambda r: _outcome(r, "ESP change", "Workover", None)}
    own |= {"start": lambda r: r.pulled - timedelta(1), "rig": lambda r: f"Rig {r.shop}"}
    jobs = _table(spec, ENDED, cost=lambda r: 48000 + r.motor_kw * 610 + r.well, **own)
    runs = _table(
        "Field=en_field|Well=en_well|Manufacturer=en_maker|Commissioned=started|"
        "Last Day Run=stopped|Run Life (days)=days|Pull Reason=en_reason"
    )
    names = {r.well: _run_columns(r)["en_well"] for r in RUNS}
    trips = [["Well", "Time Down", "Time Up", "Hours Down", "Downtime Reason"]]
    for n, s in enumerate(STOPS):
        cause = ("Power outage", "Underload", "VSD fault", "High motor temp")[n % 4]
        trips.append([names[s.well], s.stopped, s.restarted, _hours(s), cause])
    sheets = {"Rig Jobs": jobs, "ESP Runs": runs, "Downtime": trips}
    _xlsx(folder / "Artificial Lift.xlsx", sheets, form="mm/dd/yyyy")


def en_well_named_once(folder):
    """Runs grouped under a well named once; an open run ends on the day of the report."""
    spec = "Field=en_field|Well=en_well|Install No.=number|On=started|Off=end|Days=days|"
    spec += "Outcome=state|Notes=en_reason"
    own = {"state": lambda r: _outcome(r, "Failure", "Proactive pull", "Still running")}
    rows = _table(spec, end=lambda r: r.stopped or LAST_DAY, **own)
    rows = [rows[0], *(row if row[2] == 1 else [None, None, *row[2:]] for row in rows[1:])]
    _xlsx(folder / "Run history by well.xlsx", {"Sheet1": rows}, form="yyyy-mm-dd")


def en_pull_list_and_well_master(folder):
    """Pulls with a stop date and run time only; the well master holds the current start."""
    spec = "Field=en_field|Well ID=en_well|Date Down=stopped|Runtime, days=days|Failure?=yes|"
    spec += "Reason=en_short"
    pulls = _table(spec, ENDED, yes=lambda r: _outcome(r, "Yes", "No", None))
    spec = "Field=en_field|Well ID=en_well|Spud Date=spud|Lift=lift|Status=state|"
    spec += "Current ESP Start=started|Water Cut %=cut"
    own = {"lift": lambda r: "ESP", "state": lambda r: "Active"}
    wells = _table(spec, RUNNING, spud=lambda r: date(2012, 1, 1) + timedelta(r.well * 17), **own)
    sheets = {"Pulls": pulls, "Well Master": [["Well master as of 12/31/2024"], *wells]}
    _xlsx(folder / "ESP reliability.xlsx", sheets, form="m/d/yy")


def es_run_life_base(folder):
    """An upper-case base of runs with a run counter and a state."""
    rows = _table(
        "CAMPO=es_field|POZO=es_well|CORRIDA=number|PROVEEDOR=en_maker|BOMBA=en_pump|"
        "FECHA INSTALACIÓN=installed|FECHA ARRANQUE=started|FECHA PARADA=stopped|"
        "FECHA PULLING=pulled|RUN LIFE (DÍAS)=days|ESTADO=state|MOTIVO DE PULLING=es_reason",
        state=lambda r: _outcome(r, "FALLADO", "RETIRADO SIN FALLA", "OPERANDO"),
    )
    title = [["BASE DE DATOS RUN LIFE BES"], ["Fecha de corte:", LAST_DAY], []]
    _xlsx(folder / "Run Life BES.xlsx", {"BASE": title + rows}, form="dd/mm/yyyy")


def es_abbreviated_export(folder):
    """A Windows-1252 export with clipped headers and Spanish month names."""
    months = ["ene", "feb", "mar", "abr", "may", "jun", "jul", "ago", "sep", "oct", "nov", "dic"]

    def spelled(day):
        return day and f"{day:%d}-{months[day.month - 1]}-{day:%y}"

    spec = "Yac.=es_field|Pozo=es_well|Prof. Bba. (m)=metres|F. Puesta en Marcha=on|F. Paro=off|"
    spec += "Días Op.=days|Motivo Interv.=es_reason"
    rows = _table(spec, on=lambda r: spelled(r.started), off=lambda r: spelled(r.stopped))
    _csv(folder / "historial_bes.csv", rows, ";", "cp1252")


def es_file_per_field(folder):
    """A file per field with two-level headers, a Sí/No failure column and a total."""
    spec = "=es_well|Instalación=installed|Arranque=started|Paro=stopped|Compañía=en_maker|HP=hp|"
    spec += "¿Falla?=yes|Causa=es_reason|=days"
    top = ["Pozo", "Fechas", "", "", "Aparejo BEC", "", "Extracción", "", "Días de operación"]
    for field, name in enumerate(ES_FIELDS):
        runs = [r for r in RUNS if r.field == field]
        rows = _table(spec, runs, blank="N/A", yes=lambda r: _outcome(r, "Sí", "No", None))
        total = ["TOTAL", *[None] * 7, sum(map(_days, runs))]
        sheet = [[f"Bombeo electrocentrífugo - Campo {name}"], top, *rows, total]
        merge = "A1:I1 A2:A3 B2:D2 E2:F2 G2:H2 I2:I3"
        _xlsx(folder / f"BEC {name}.xlsx", {"Histórico": sheet}, merge, "dd/mm/yyyy")


def es_pulled_operating_and_production(folder):
    """Pulled and operating units on two sheets, beside days worked in each month."""
    spec = "Campo=es_field|Pozo=es_well|Fecha de arranque=started|"
    past = spec + "Fecha de apagado=stopped|Clasificación=kind|Razón de pull=es_reason"
    pulled = _table(past, ENDED, kind=lambda r: _outcome(r, "Falla", "Programado", None))
    operating = _table(spec + "Días corriendo=days|Fabricante=en_maker", RUNNING)
    months = [["CAMPO", "POZO", "AÑO", "MES", "DIAS TRABAJADOS", "FLUIDO (BLS)"]]
    for month, r, days in _monthly([2024]):
        place = ES_FIELDS[r.field], _run_columns(r)["es_well"]
        months.append([*place, month.year, month.month, days, days * _rate(r) * 6])
    title = ["Equipos en operación al 31/12/2024"]
    sheets = {"Operando": [title, *operating], "Extraídos": pulled, "Producción": months}
    _xlsx(folder / "Seguimiento BES.xlsx", sheets, form="dd/mm/yyyy")


def es_runs_and_trips(folder):
    """Runs with 01/01/1900 for a missing date and separate hours, and a file of trips."""
    spec = "campo=es_field|pozo=es_well|nro_corrida=number|fecha_inicio=started|hora_inicio=hour|"
    spec += "fecha_fin=stopped|fecha_falla=failure|fecha_pull=pulled|potencia_hp=hp"
    rows = _table(spec, RUNS, "%d/%m/%Y", "01/01/1900", hour=lambda r: f"{_at(r.started, r):%H:%M}")
    _csv(folder / "corridas.csv", rows, ";")
    names = {r.well: _run_columns(r)["es_well"] for r in RUNS}
    trips = [["campo", "pozo", "inicio_paro", "fin_paro", "horas", "causa"]]
    for n, s in enumerate(STOPS):
        times = (t.strftime("%d/%m/%Y %H:%M") for t in (s.stopped, s.restarted))
        cause = ("Corte de energía", "Baja carga", "Falla de variador")[n % 3]
        trips.append([ES_FIELDS[s.field], names[s.well], *times, int(_hours(s)), cause])
    _csv(folder / "paros.csv", trips, ";")


LAYOUTS = [
    ru_plain_register,
    ru_abbreviated_export,
    ru_equipment_history,
    ru_sheet_per_field,
    ru_yearly_pulls_and_well_list,
    ru_dispatcher_log,
    ru_database_dump,
    ru_register_and_downtime,
    ru_sheet_per_outcome,
    ru_register_and_monthly_report,
    en_run_life_tracker,
    en_warehouse_extract,
    en_failure_date_beside_pull_date,
    en_vendor_report,
    en_active_and_pulled,
    en_status_history,
    en_register_jobs_and_downtime,
    en_well_named_once,
    en_pull_list_and_well_master,
    es_run_life_base,
    es_abbreviated_export,
    es_file_per_field,
    es_pulled_operating_and_production,
    es_runs_and_trips,
]
WITH_STOPS = [
    ru_dispatcher_log,
    ru_register_and_downtime,
    en_register_jobs_and_downtime,
    es_runs_and_trips,
]
