"""One case or two for each way in which an act's wording can mislead."""

from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.classify.labels import Act, Labeller
from pipeline.common.code_lists import CodeLists
from pipeline.settings.classification import ClassificationSettings

labeller = cache(lambda: Labeller(CodeLists()))


def label(text):
    return labeller().label(Act(text))


def cases(table):
    """Lines of `text => component mode cause`, in which ? stands for unknown."""
    rows = [line.strip().split(" => ") for line in table.strip().splitlines()]
    rows = [(text, tuple(codes.replace("?", "unknown").split())) for text, codes in rows]
    return pytest.mark.parametrize(("text", "expected"), rows, ids=range(len(rows)))


@cases("""
    R=0 => ? insulation_drop ?
    ESP grounded downhole => ? insulation_drop ?
    Отсутствие звезды => ? open_circuit ?
    Broken shaft => ? shaft_break ?
    No data => ? ? ?
    <p>Подача прежняя</p> => ? ? ?
    Причина отказа: солеотложение => ? ? scale
    Отказ ГЗ => protector ? ?
    Плановая замена, ГТМ => ? ? ?
    Pulled for frac, all equipment in good condition => ? ? ?
    Сколько прошла установка вместе с кабелем, не записано. Нет подачи => ? low_flow ?
""")
def test_nothing_is_named_that_the_act_does_not_give(text, expected):
    assert label(text)[:3] == expected


@cases("""
    Клин насосса, солеотлажения => pump seized scale
    Прабой кабеля => cable insulation_drop ?
    Kлин ЭЦH, coли => pump seized scale
    КЛИН ЭЦН, МЕХ.ПРИМЕСИ => pump seized solids
    в.с. вращения нет, тв. осадок => pump seized scale
    Г/З н/г, R-0 => protector insulation_drop seal_leak
    Pump siezed, scael on stages => pump seized scale
    Protecter leaking, motor groundd => protector insulation_drop seal_leak
    HIT at 4,100 ft, CO2 corrosion => tubing low_flow corrosion
    Lightning hit the pad, main cable blown => cable insulation_drop power_quality
    Pmup stuk, snad in stages => pump seized solids
    Pump wont budge => pump seized ?
    Cлом вaлa BC => pump shaft_break ?
    Акт № 7 клин насоса => pump seized ?
""")
def test_typos_twins_and_short_forms(text, expected):
    assert label(text)[:3] == expected


@cases("""
    Cable OK, motor OK, protector OK, pump stuck with scale => pump seized scale
    Кабель норма ПЭД норма ГЗ норма ЭЦН клин соли => pump seized scale
    ГС, ГЗ, ПЭД - вращение есть, ВС, НС - клин => pump seized ?
    Насос и газосепаратор в норме, гидрозащита заклинена => protector seized ?
    Гидрозащита своё дело делала, обмотка ПЭД сгорела => motor winding_short ?
    Everything tested good except the cable, which was grounded => cable insulation_drop ?
    Посадка напряжения, СУ отключилась. Изоляция 250 МОм => surface power_loss power_quality
    Насос в норме, кабель тоже => ? ? ?
    Вибрация в норме, слом вала ЭЦН => pump shaft_break ?
""")
def test_healthy_parts_are_not_blamed(text, expected):
    assert label(text)[:3] == expected


@cases("""
    Пробоя кабеля нет. Клин насоса => pump seized ?
    Солей, АСПО и мехпримесей не обнаружено. Износ ступеней, нет подачи => pump low_flow wear
    Не обнаружено: соли, песок, коррозия. Слом вала насоса => pump shaft_break ?
    No sand, scale or wax. Pump shaft broken => pump shaft_break ?
    Scale: none. Sand: heavy. Pump: locked => pump seized solids
    Клин насоса не из-за солей, а из-за мехпримесей => pump seized solids
    It is not the motor: the cable is shorted => cable insulation_drop ?
    Overheating was ruled out. Winding short => motor winding_short ?
    Suspected broken shaft, but the shaft was intact. Hole in tubing => tubing low_flow ?
    Думали на слом вала, оказалось дыра в НКТ => tubing low_flow ?
    No evidence to support the claim of a factory defect. Cable blown => cable insulation_drop ?
    Scale was present but did not contribute. Motor burnt => motor winding_short ?
    Cable blown, claim rejected => cable insulation_drop ?
    Двигатель не был отключён и сгорел => motor winding_short ?
    Работала, пока двигатель не сгорел => motor winding_short ?
    Pump will not turn and is full of wax => pump seized wax
""")
def test_denials_before_and_after_the_word(text, expected):
    assert label(text)[:3] == expected


@cases("""
    ПЭД R=100/100/100, кабель R=100/0/100 => cable insulation_drop ?
    R каб 100 R пэд 0 => motor insulation_drop ?
    Motor 0.2 MΩ, cable 850 MΩ => motor insulation_drop ?
    Motor megged at 1,100 Mohm, no flow => ? low_flow ?
    Сопротивление изоляции 35 МОм, нет подачи => ? low_flow ?
    12.02 R=0 => ? insulation_drop ?
""")
def test_insulation_readings(text, expected):
    assert label(text)[:3] == expected


@cases("""
    КВЧ 45 мг/л, газовый фактор 60. Слом вала ЭЦН => pump shaft_break ?
    КВЧ 900 мг/л. Слом вала ЭЦН => pump shaft_break solids
    Отказ в процессе эксплуатации. Пробой кабеля => cable insulation_drop ?
    Скважина заглушена солевым раствором. Клин насоса => pump seized ?
    Shaft play and vibration were within limits. Motor burnt => motor winding_short ?
    Water in the top chamber of the seal. Cable blown => cable insulation_drop ?
""")
def test_the_routine_facts_of_a_report_are_no_causes(text, expected):
    assert label(text)[:3] == expected


@cases("""
    Ранее был отказ по клину. Сейчас R=0, пробой удлинителя => cable insulation_drop ?
    Предыдущий отказ (март): клин. Соли. В этот раз пробой кабеля => cable insulation_drop ?
    Previous run failed on scale. Motor winding shorted => motor winding_short ?
    Same as last time: pump stuck, scale => pump seized scale
    Клин ЭЦН. Рекомендовано: ингибитор, контроль КВЧ => pump seized ?
    Кабель оборван при подъеме. Клин ЭЦН, соли => pump seized scale
""")
def test_other_runs_and_advice_are_left_out(text, expected):
    assert label(text)[:3] == expected


@cases("""
    Вода в ПЭД, ГЗ негерметична, пробой обмотки => protector winding_short seal_leak
    Water entered the motor through a torn bag. Winding burnt => protector winding_short seal_leak
    Перегрев ПЭД из-за недостаточного притока, КЗ обмотки => motor winding_short low_inflow
    Abrasive wear of the stages, production declined => pump low_flow solids
    Surge on the feeder punctured the stator winding => motor winding_short power_quality
    Separator housing parted, motor left in hole => intake parted ?
    The coupling between the separator and the pump was shattered => intake shaft_break ?
    Вал во входном модуле надвое => intake shaft_break ?
    Pump: worn. Cable: blown at the splice => cable insulation_drop ?
    Despite scale on the housing, the cause was a hole in the tubing => tubing low_flow ?
    Motor windings punctured by lightning; fuses blown too => motor winding_short power_quality
    Соли в газосепараторе, ротор заклинил => intake seized scale
    Лёгкий налёт солей. Пробой кабеля, старение изоляции => cable insulation_drop insulation_ageing
""")
def test_the_first_failed_part_and_the_deepest_cause_win(text, expected):
    assert label(text)[:3] == expected


@cases("""
    При монтаже не долили масло, обмотка сгорела => motor winding_short installation_error
    Refurbished pump. One diffuser was fitted backwards and it seized => pump seized poor_repair
    Ремонтный ПЭД, пробой обмотки => motor winding_short ?
    Нарушений при монтаже не выявлено. Пробой кабеля => cable insulation_drop ?
    Operator reported no flow. Crew pulled it and found the pump shaft broken => pump shaft_break ?
    Монтаж 12.03.2021, R=0. Бригада №5, мастер Иванов => ? insulation_drop ?
""")
def test_people_are_blamed_only_where_something_went_wrong(text, expected):
    assert label(text)[:3] == expected


@pytest.mark.parametrize(
    ("text", "onset"),
    [
        ("Клин насоса, соли", "gradual"),
        ("Клин насоса, соли. Встала внезапно", "sudden"),
        ("Factory defect in the cable", "sudden"),
        ("Factory defect in the cable, insulation fell for three months", "gradual"),
        ("Отказ не внезапный, изоляция снижалась полгода", "gradual"),
        ("Клин насоса", "unknown"),
    ],
)
def test_words_on_the_onset_overrule_the_causes_default(text, onset):
    assert label(text).onset == onset


def test_a_cause_gives_its_category_group_and_origin():
    labels = label("Межвитковое замыкание ПЭД, некачественный ремонт")
    assert (labels.branch, labels.assembly) == ("electrical", "winding")
    assert (labels.category, labels.cause_group, labels.origin) == ("method", "human", "repair")


def test_order_and_intermittence_are_kept_where_stated():
    stated, silent = label("Вторичный отказ ТМС, сигнал пропадает периодически"), label("Отказ ТМС")
    assert (stated.failure_order, stated.is_intermittent) == ("secondary", True)
    assert (silent.failure_order, silent.is_intermittent) == (None, False)


def test_the_evidence_is_the_acts_own_words():
    evidence = label("Кабель в норме. Клин ЭЦН, кальцит").evidence
    assert evidence == "component: Клин ЭЦН; mode: Клин ЭЦН; cause: кальцит"


@cases("""
    Жилы оголены, прогар => cable insulation_drop
    Статор вскрыт, жилы оплавлены => motor
    Мембрана порвана => protector
    ТМС: мембрана лопнула => sensor
    Колеса изношены => pump
    В газосепараторе изношено колесо => intake
    Трубка отломана у протектора => protector
    ПЭД в норме. Гильза отгорела => cable
    Кабель в пробое, вал сломан => cable shaft_break
    Sheared, intake coupling => intake shaft_break
    Lower chamber flooded => protector ? seal_leak
""")
def test_an_inner_part_leads_to_its_assembly_by_its_context(text, expected):
    assert label(text)[: len(expected)] == expected


@cases("""
    Т обмотки выше уставки => motor ? overheating
    Тдв 141 при пределе 125 => ? ? overheating
    Тдв 95 при пределе 125 => ? ? ?
    Winding temp 380F vs 350 max => motor ? overheating
    Температура не выше нормы => ? ? ?
    Т>140 => ? ? overheating
    Rиз 0,025 при уставке 0,03 => ? insulation_drop ?
    Вибрация 0,125 при норме 2 => ? ? ?
    Rиз меньше нормы => ? insulation_drop ?
    Qж 14 при режимных 60 => ? low_flow ?
    Qж 70 при режимных 60 => ? ? ?
    Rate 1,200 to 300 bfpd => ? low_flow ?
    Давление на приеме ниже минимального => ? ? low_inflow
    КВЧ 1100, норма 300 => ? ? solids
    КВЧ 250 при норме 300 => ? ? ?
    Вибрация ниже уставки => ? ? ?
    ПЭД 0 МОм, кабель норма 500 МОм => motor insulation_drop ?
""")
def test_a_quantity_is_compared_with_its_limit(text, expected):
    assert label(text)[:3] == expected


@cases("""
    сниж. произв-ти, изн. раб. колес => pump low_flow wear
    перегр. дв-ля => motor ? overheating
    Заклинив. нас., с/о => pump seized scale
    Пробой изоляц. удлинит. => cable insulation_drop ?
    Кабель норм. ЭЦН клин => pump seized ?
    snsr grounded => sensor insulation_drop ?
    ПРОБОЙ НА 1200 М => ? insulation_drop ?
""")
def test_words_cut_short_and_chat_spelling(text, expected):
    assert label(text)[:3] == expected


@cases("""
    Брак ГЗ => protector ? manufacturing_defect
    Брак ремонта ГЗ => protector ? poor_repair
    Брак подбора => ? ? wrong_sizing
    Пакет ступеней не затянут на рембазе => pump ? poor_repair
    Болты не затянуты => ? ? installation_error
    Соли в насосе. Вина ЦДНГ => pump ? scale
""")
def test_a_defect_is_put_down_to_where_it_was_made(text, expected):
    assert label(text)[:3] == expected


@cases("""
    Насос забит солями => pump ? scale
    Насос забит солями, жидкость еле идет => pump low_flow scale
    Вода в ПЭД => motor ? seal_leak
    Сгорел контактор => surface ? ?
    Сгорел контактор, скважина стоит => surface power_loss ?
    Износ ступеней => pump ? wear
""")
def test_a_symptom_is_guessed_only_where_the_act_bears_it_out(text, expected):
    assert label(text)[:3] == expected


def test_a_guess_or_a_close_call_is_less_sure_than_the_review_threshold():
    threshold = ClassificationSettings().review_below
    assert label("Насос забит, нет подачи").mode_confidence > threshold
    assert 0 < label("Насос забит, остановлен").mode_confidence < threshold
    assert 0 < label("В насосе соли и песок").cause_confidence < threshold
    assert label("см. акт").confidence == label("Причина не установлена").confidence == 0


def test_a_cell_padded_to_excels_limit_is_read():
    assert label("Клин насоса" + " " * 32_000)[:2] == ("pump", "seized")


PIECES = (
    *("не", "нет", "no", "ранее", "сейчас", "из-за", "и", "кроме", "при монтаже", "над", "R", "0"),
    *("1/0", "ПЭД", "кабель", "shaft", "клин", "норма", "соли", "leak", "the", "ошибка"),
    *("при норме", "limit", "ниже нормы", "до", "130", "0,5", "сниж.", "дв-ля", "жилы", "брак"),
    *",.:;()→-<↓",
)


@settings(max_examples=300)
@given(st.text() | st.lists(st.sampled_from(PIECES), max_size=14).map(" ".join))
def test_any_text_has_evidence_exactly_where_it_has_a_label(text):
    labels = label(text)
    for axis in ("component", "mode", "cause"):
        is_known = getattr(labels, axis) != "unknown"
        assert is_known == (0 < getattr(labels, f"{axis}_confidence") <= 1)
        assert is_known == (f"{axis}: " in labels.evidence)


def test_each_mode_and_cause_is_known_by_its_own_name():
    taxonomy = labeller().reader.taxonomy
    missed = [
        line[name]
        for axis in ("mode", "cause")
        for code, line in taxonomy[axis].items()
        for name in ("name_en", "name_ru")
        if getattr(label(line[name]), axis) != code
    ]
    # In a text these two words name a part, and no fault of it.
    assert missed == ["Power supply"]
