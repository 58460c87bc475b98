"""The laws that the synthetic fleet follows. Tests recover them from the files it writes."""

from dataclasses import dataclass
from datetime import date, datetime


@dataclass(frozen=True)
class MotorClass:
    """`first` and `second` are a Weibull's shape and scale, or a lognormal's mu and sigma.

    They hold for a new unit in an average well, in days, over the ESP's own failures.
    """

    share: float
    kilowatts: int
    law: str
    first: float
    second: float
    pumps: tuple[str, ...]
    oil_rate_tpd: float


MOTORS = {
    "32 kW": MotorClass(0.30, 32, "lognormal", 5.85, 1.05, ("ЭЦН5-30-1800", "ВНН5-44-1700"), 6),
    "45 kW": MotorClass(0.28, 45, "weibull", 1.05, 470, ("ЭЦН5-60-2000", "ЭЦНМ5-80-1900"), 10),
    "56 kW": MotorClass(0.20, 56, "weibull", 0.72, 380, ("ЭЦНМ5-80-2250", "ВНН5-125-1600"), 15),
    "63 kW": MotorClass(0.14, 63, "weibull", 1.0, 430, ("ЭЦН5А-125-2000",), 21),
    "90 kW": MotorClass(0.08, 90, "weibull", 2.4, 480, ("ЭЦН5А-200-2100",), 34),
}
# Each field's share of the wells, and its mean temperature (°C) and solids (mg/l).
FIELDS = {
    "Берёзовое": (0.34, 76, 170),
    "Северное": (0.28, 80, 190),
    "Луговое": (0.23, 80, 200),
    "Каменское": (0.15, 89, 290),
}
MANUFACTURERS = ("Завод А", "Завод Б", "Завод В")
REPAIR_SHOPS = ("База 1", "База 2")

# Life is multiplied by these. Depth has no effect, nor has the maker but for the bad batch.
REPAIRED_LIFE_RATIO = 0.9
LIFE_RATIO_PER_10_C = 0.85
LIFE_RATIO_PER_100_MG_L = 0.88
USUAL_TEMPERATURE_C = 80
USUAL_SOLIDS_MG_L = 200

COMPONENT_SHARES = {
    "cable": 0.375,
    "motor": 0.25,
    "pump": 0.195,
    "protector": 0.165,
    "intake": 0.015,
}
TUBING_FAILURES_PER_DAY = 1 / 4500
PLANNED_PULLS_PER_DAY = 1 / 2000
MEDIAN_WAIT_FOR_RIG_DAYS = 4.0
MEDIAN_WORK_DAYS = 2.5
PAD_TRIPS_PER_YEAR = 1.3
WELL_TRIPS_PER_YEAR = 0.9
WELLS_PER_PAD = 10

# The rest is the demo's alone. It has random streams of its own, so other fleets do not change.
BATCH_STREAM, PARTIES_STREAM = 1, 2
LAST_DAY = date(2025, 12, 31)
LAST_MONTH = datetime(LAST_DAY.year, LAST_DAY.month, 1)
MAKER_NAMES = dict(zip(MANUFACTURERS, ("Альдермаш", "Корвинасос", "Тальвимаш"), strict=True))
REPAIR_SHOP_NAMES = dict(zip(REPAIR_SHOPS, ("Брента-Сервис", "Ольвер-Ремонт"), strict=True))
# Contractors and shops have no effect on life. A field's pads go to its shops in turn.
CONTRACTORS = ("Дарнел-КРС", "Кальвер-КРС", "Сельвик-КРС")
SHOPS = {
    "Берёзовое": ("ЦДНГ-1",),
    "Северное": ("ЦДНГ-1", "ЦДНГ-2", "ЦДНГ-2", "ЦДНГ-2"),
    "Луговое": ("ЦДНГ-3",),
    "Каменское": ("ЦДНГ-3",),
}

# This maker's units started since that day have one more way to fail: a defect in the motor.
BAD_MAKER = MANUFACTURERS[2]
BAD_BATCH_SINCE = datetime(2024, 7, 1)
DEFECT_FAILURES_PER_DAY = 1 / 230
SHARE_OF_DEFECTS_RECOGNISED = 0.85

# The largest field: a smaller one has too few stops in a month for its silence to show.
LATE_FIELD = "Берёзовое"

RESERVOIR = "Геология"
# The supplier is the repair shop, or the maker of a new unit.
BLAMED_FOR = {
    "manufacturing_defect": "manufacturer",
    "poor_repair": "supplier",
    **dict.fromkeys(("installation_error", "trip_damage"), "contractor"),
    **dict.fromkeys(("operating_error", "wrong_sizing", "power_quality", "overheating"), "shop"),
    **dict.fromkeys(("scale", "solids", "wax", "corrosion", "low_inflow"), "reservoir"),
}
BLAMED_FOR_OTHER_CAUSES = ("reservoir", "reservoir", "shop", "shop", "supplier")
UNDECIDED_SHARE = 0.06
UNDECIDED_SHARE_IN_LAST_MONTH = 0.6
