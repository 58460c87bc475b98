"""The synthetic acts' texts, with the labels that are true of them."""

from typing import NamedTuple

import numpy as np


class Story(NamedTuple):
    weight: float
    mode: str
    cause: str
    russian: str
    english: str


# fmt: off
_STORIES = {
    "cable": (
        Story(30, "insulation_drop", "insulation_ageing", "R=0. Пробой кабеля на глубине {depth} м, старение изоляции", "Grounded. Main cable blown at {depth} m, insulation aged and brittle"),
        Story(17, "insulation_drop", "trip_damage", "Снижение изоляции. Механическое повреждение кабеля при спуске, {depth} м от устья", "Low insulation. Cable crushed while running in at {depth} m"),
        Story(15, "insulation_drop", "overheating", "R-0. Прогар удлинителя, оплавление изоляции из-за перегрева", "Grounded. MLE burnt through, overheated"),
        Story(13, "insulation_drop", "installation_error", "R=0. Прогар сростки кабеля, некачественный монтаж сростки", "Splice blown to ground, poorly made at installation"),
        Story(9, "insulation_drop", "corrosion", "Снижение изоляции кабеля, коррозия брони на {depth} м", "Cable grounded, armour corroded at {depth} m"),
        Story(7, "insulation_drop", "manufacturing_defect", "Пробой муфты кабельного ввода, заводской брак", "Pothead grounded, manufacturing defect"),
        Story(4, "open_circuit", "power_quality", "Нет звезды. Отгорела жила кабеля после грозового перенапряжения", "Open phase. Cable conductor burnt off by a lightning surge"),
        Story(5, "insulation_drop", "unknown", "R=0, пробой кабеля. Причина не установлена", "Cable grounded. Cause not established"),
    ),
    "motor": (
        Story(24, "winding_short", "low_inflow", "КЗ обмотки статора ПЭД, перегрев из-за недостаточного притока", "Motor winding burnt, overheated after the well pumped off"),
        Story(21, "winding_short", "insulation_ageing", "Межвитковое замыкание в пазу статора ПЭД, старение изоляции", "Turn-to-turn short in the stator winding, aged insulation"),
        Story(20, "insulation_drop", "manufacturing_defect", "R=0. Пробой колодки токоввода ПЭД, скрытый заводской дефект", "Motor terminal block grounded, factory defect"),
        Story(8, "winding_short", "poor_repair", "Пробой обмотки ПЭД в лобовой части, некачественный ремонт", "Motor winding shorted at the end turns, poor repair"),
        Story(6, "insulation_drop", "installation_error", "Снижение изоляции ПЭД, нарушение технологии монтажа", "Motor grounded, installation error"),
        Story(9, "seized", "wear", "Клин ПЭД. Износ пяты и подпятника двигателя", "Motor locked. Motor thrust bearing worn"),
        Story(5, "seized", "vibration", "Клин ПЭД, разрушение подшипников ротора от вибрации", "Motor seized, rotor bearings broken by vibration"),
        Story(7, "open_circuit", "power_quality", "Нет звезды ПЭД после скачка напряжения", "Motor open phase after a voltage surge"),
    ),
    "protector": (
        Story(60, "insulation_drop", "seal_leak", "R=0. Негерметичность торцевого уплотнения гидрозащиты, пластовая жидкость в ПЭД", "Grounded. Protector face seal leaking, well fluid in the motor"),
        Story(14, "winding_short", "seal_leak", "Порыв диафрагмы гидрозащиты, вода в ПЭД, КЗ обмотки", "Protector bag ruptured, water in the motor, winding burnt"),
        Story(13, "insulation_drop", "poor_repair", "Снижение изоляции. Пропуск клапана гидрозащиты, некачественный ремонт", "Grounded. Protector valve leaking after a poor repair"),
        Story(13, "shaft_break", "vibration", "Слом вала гидрозащиты, усталостное разрушение от вибрации", "Protector shaft broken, fatigue from vibration"),
    ),
    "pump": (
        Story(52, "low_flow", "wear", "Снижение подачи. Износ рабочих органов ЭЦН до {size} мм", "Low flow. Pump stages worn by {size} mm"),
        Story(15, "seized", "scale", "Клин ЭЦН. Солеотложения на рабочих органах до {size} мм", "Pump stuck. Scale on the stages, {size} mm"),
        Story(5, "low_flow", "wax", "Нет подачи. Насос забит АСПО", "No flow. Pump plugged with paraffin"),
        Story(12, "seized", "solids", "Клин насоса, рабочие органы забиты мехпримесями", "Pump locked, stages packed with sand"),
        Story(7, "shaft_break", "operating_error", "Слом вала ЭЦН при многократных попытках расклинивания", "Pump shaft twisted off by repeated restarts of a stuck pump"),
        Story(4, "parted", "corrosion", "Полёт. Расчленение по корпусу насоса, сквозная коррозия", "Pump housing parted, corroded through"),
        Story(5, "low_flow", "wrong_sizing", "Срыв подачи насоса, неверный подбор УЭЦН", "Pump lost flow, oversized for the well"),
    ),
    "intake": (
        Story(60, "low_flow", "solids", "Нет подачи. Приёмная сетка газосепаратора забита песком", "No flow. Intake screen plugged with sand"),
        Story(40, "parted", "wear", "Расчленение по корпусу газосепаратора, износ корпуса", "Gas separator parted, housing worn through"),
    ),
    "tubing": (
        Story(72, "low_flow", "corrosion", "Нет подачи. Негерметичность НКТ на {depth} м, сквозная коррозия", "No flow. Hole in tubing at {depth} m, corrosion"),
        Story(18, "low_flow", "wax", "Снижение подачи. НКТ забиты парафином", "Low flow. Tubing plugged with wax"),
        Story(10, "parted", "installation_error", "Обрыв НКТ по резьбе, недокрут при монтаже", "Tubing parted at a thread, under-torqued at make-up"),
    ),
}
_PAD_TRIPS = (
    Story(3, "power_loss", "power_quality", "Отключение электроэнергии на кусте, авария на ВЛ-6 кВ", "Power outage on the pad, fault on the overhead line"),
    Story(2, "power_loss", "power_quality", "Гроза, посадка напряжения на фидере", "Lightning, voltage sag on the feeder"),
)
_WELL_TRIPS = (
    Story(3, "power_loss", "protection_fault", "Отключение СУ, ложное срабатывание защиты", "Switchboard shut down on a false trip"),
    Story(2, "power_loss", "power_quality", "Отключение электроэнергии, скачок напряжения на ТМПН", "Power loss, surge at the transformer"),
)
_HEALTHY = {
    "cable": ("Кабель R-{reading} МОм", "Cable tested good"),
    "motor": ("ПЭД в норме", "Motor OK"),
    "protector": ("ГЗ герметична", "Protector in good condition"),
    "pump": ("ЭЦН вращение свободное", "Pump turns freely"),
}
# fmt: on
# With no language asked for, the acts are mixed.
_ENGLISH_SHARE = {None: 0.08, "en": 1, "ru": 0}
# People's mistakes show early, and wear shows late.
_EARLY_CAUSES = {"installation_error", "trip_damage", "poor_repair", "manufacturing_defect"}
_EARLY_DAYS = 120


def pick_story(
    component: str,
    age_days: int,
    rng: np.random.Generator,
    language: str | None = None,
    cause: str | None = None,
) -> dict[str, str]:
    tilt = 2.5 if age_days < _EARLY_DAYS else 0.5
    stories = tuple(story for story in _STORIES[component] if cause in (None, story.cause))
    weights = [story.weight * (tilt if story.cause in _EARLY_CAUSES else 1) for story in stories]
    story = _weighted(stories, weights, rng)
    english = int(rng.random() < _ENGLISH_SHARE[language])
    damaged = {component, "motor"} if component == "protector" else {component}
    sentences = [story.english if english else story.russian] + [
        wording[english]
        for part, wording in _HEALTHY.items()
        if part not in damaged and rng.random() < 0.4
    ]
    text = ". ".join(sentences).format(
        depth=rng.integers(30, 200) * 10, size=rng.integers(1, 6), reading=rng.integers(5, 50) * 10
    )
    return _labelled(text + ".", component, story)


def trip_story(
    whole_pad: bool, rng: np.random.Generator, language: str | None = None
) -> dict[str, str]:
    stories = _PAD_TRIPS if whole_pad else _WELL_TRIPS
    story = _weighted(stories, [story.weight for story in stories], rng)
    text = story.english if rng.random() < _ENGLISH_SHARE[language] else story.russian
    return _labelled(text, "surface", story)


def _weighted(stories: tuple[Story, ...], weights: list[float], rng: np.random.Generator) -> Story:
    return stories[np.searchsorted(np.cumsum(weights), rng.random() * sum(weights))]


def _labelled(text: str, component: str, story: Story) -> dict[str, str]:
    return {"description": text, "component": component, "mode": story.mode, "cause": story.cause}
