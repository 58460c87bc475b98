"""The synthetic fleet is written in Russian; these are its words in English."""

import re

SYNTHETIC = "синтетические данные"
_ENGLISH = {
    # Names, all invented. Each kind sorts alike in both languages, so that their tables match.
    "Берёзовое": "Birchwood",
    "Каменское": "Flint Ridge",
    "Луговое": "Meadowbank",
    "Северное": "Northgate",
    "Альдермаш": "Aldervane",
    "Корвинасос": "Corvalift",
    "Тальвимаш": "Talwick Pumps",
    "Брента-Сервис": "Brenlow Service",
    "Ольвер-Ремонт": "Olverton Repair",
    "Дарнел-КРС": "Dunmarrow Rigs",
    "Кальвер-КРС": "Halvern Workover",
    "Сельвик-КРС": "Selwick Rigs",
    "ЦДНГ-1": "Shop 1",
    "ЦДНГ-2": "Shop 2",
    "ЦДНГ-3": "Shop 3",
    "Геология": "Reservoir",
    "Демо-Нефть": "Demo Oil",
    # The letters of designations.
    "ЭЦН": "ESP",
    "ЭЦНМ": "ESPM",
    "ВНН": "VSP",
    "А": "A",
    "ПЭД": "ESM",
    "ПЭДН": "ESMN",
    "ПЭДНТ": "ESMNT",
    "ВД": "PMM",
    # Files and sheets.
    SYNTHETIC: "synthetic data",
    "Реестр УЭЦН": "ESP register",
    "акты": "acts",
    "Акты": "Acts",
    "Акты отказов": "Incident acts",
    "Режим работы": "Working conditions",
    "Режим": "Conditions",
    "Замеры изоляции": "Insulation readings",
    "Замеры": "Readings",
    # Headers.
    "Месторождение": "Field",
    "ЦДНГ": "Production shop",
    "Куст": "Pad",
    "Скважина": "Well",
    "Тип УЭЦН": "Pump type",
    "Тип ПЭД": "Motor type",
    "Зав. № ПЭД": "Motor serial",
    "Изготовитель": "Manufacturer",
    "Число ремонтов": "Repairs before",
    "Ремонтная база": "Repair shop",
    "Подрядчик ТКРС": "Workover contractor",
    "Дата запуска": "Started",
    "Дата остановки": "Stopped",
    "Дата демонтажа": "Pulled",
    "Причина остановки": "Stop reason",
    "Дебит нефти, т/сут": "Oil rate, t/d",
    "Глубина спуска, м": "Setting depth, m",
    "Температура, °C": "Temperature, °C",
    "КВЧ, мг/л": "Solids, mg/l",
    "№ акта": "Act No",
    "Дата отказа": "Failed",
    "Дата восстановления": "Restored",
    "Заключение": "Description",
    "Виновная сторона": "Responsible party",
    "Стоимость ремонта": "Repair cost",
    "Дата замера": "Measured",
    "Температура ПЭД, °C": "Motor temperature, °C",
    "Загрузка, %": "Motor load, %",
    "Сопротивление изоляции, МОм": "Insulation resistance, MOhm",
    # Cells.
    "R=0": "Grounded",
    "Нет звезды": "Open phase",
    "Клин": "Seized",
    "Нет подачи": "No flow",
    "Полёт": "Parted",
    "ГТМ": "Stimulation",
    "ППР": "Preventive pull",
    "Оптимизация": "Optimisation",
    "б/н": "unnumbered",
    # Measures.
    "Дозирование ингибитора солеотложений": "Scale inhibitor dosing",
    "Дополнительные бригады ТКРС": "More workover crews",
}
_RUSSIAN_WORD = re.compile("[А-яЁё/]+")


def say(russian: str, language: str | None) -> str:
    """A text that is not listed whole, such as a designation, goes word by word."""
    if language != "en":
        return russian
    return _ENGLISH.get(russian) or _RUSSIAN_WORD.sub(lambda word: _ENGLISH[word[0]], russian)
