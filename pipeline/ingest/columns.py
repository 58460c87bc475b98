"""The columns that runlife knows, by what they hold."""

from pipeline.warehouse.dictionary import input_columns

PLACE = ("field", "pad", "well")
# The dates between which a run lives, each in order of preference.
STARTS = ("started_at", "installed_at")
STOPS = ("stopped_at", "occurred_at", "pulled_at")
DATES = (*STARTS, *STOPS, "restored_at", "measured_at", "listed_at", "job_started_at")
# With those whose meaning the rest of the table decides.
ANY_DATES = (*DATES, "date", "begin", "end", "job_end")
# Who looks after a well. These also stay among the operator's own columns, under their headers.
ORGANISATION = ("shop", "contractor")
EQUIPMENT = (*(n for n in input_columns("register", "text") if n not in ORGANISATION), "lift")
RUN_NUMBERS = ("run_days", *input_columns("register", "amount", "count"))
LABELS = ("component", "mode", "cause", "onset")
ACT_TEXTS = ("act_no", "description", *LABELS, *input_columns("acts", "text"))
_ACT_NUMBERS = input_columns("acts", "amount", "count")
REVIEW = ("review_component", "review_mode", "review_cause", "review_onset", "review_scope")
WORKING_CONDITIONS = ("temperature_c", "load_pct")
READINGS = ("insulation_mohm", "vibration_mm_s")
MEASURES = (
    *WORKING_CONDITIONS,
    *READINGS,
    "depth_m",
    "solids_mg_l",
    "water_cut_pct",
    "liquid_rate_m3d",
    "frequency_hz",
)
NUMBERS = (*RUN_NUMBERS, *_ACT_NUMBERS, "operating_time", "downtime")
FLAGS = ("planned", "failure_flag")
OUTCOMES = ("stop_reason", "status", *FLAGS)
TEXTS = (
    *PLACE, "stop_reason", "status", "job_type", *EQUIPMENT, *ORGANISATION, *ACT_TEXTS,
    "act_key", *REVIEW, "rejected_row",
)  # fmt: skip
# These mean something only beside other columns: a bare `date` is an act's, or a reading's.
DEPENDENT = (
    "date", "time", "remark", "parameter", "value",
    "begin", "end", "job_end", "month", "year", "event", "final_cause", "preliminary_cause",
)  # fmt: skip
KNOWN = (*TEXTS, *DATES, *NUMBERS, *FLAGS, *MEASURES, *DEPENDENT, "ignore")

ACT_CONTENT = (*ACT_TEXTS, "restored_at", *_ACT_NUMBERS)
_OF_ANY_WELL = (*PLACE, "rejected_row")
_OF_A_RUN = (
    *_OF_ANY_WELL,
    *STARTS,
    *STOPS,
    "listed_at",
    "stop_reason",
    "status",
    *FLAGS,
    *EQUIPMENT,
    *ORGANISATION,
    *RUN_NUMBERS,
    *MEASURES,
)
_OF_AN_ACT = (
    *_OF_ANY_WELL,
    "occurred_at",
    *ACT_CONTENT,
    "stop_reason",
    "planned",
    "downtime",
    "lift",
    "pump_type",
)
_MEASURED = (
    *_OF_ANY_WELL, "measured_at", *WORKING_CONDITIONS, *READINGS, "parameter", "value",
    "operating_time", "downtime",
)  # fmt: skip
USED_BY_KIND = {
    "register": _OF_A_RUN,
    "combined": (*_OF_A_RUN, *ACT_CONTENT),
    "acts": _OF_AN_ACT,
    "review": ("act_key", "description", *REVIEW),
    "conditions": _MEASURED,
    "readings": _MEASURED,
    "operating_time": _MEASURED,
    "wells": _OF_A_RUN,
    "states": (
        *_OF_ANY_WELL, "listed_at", "status", "stop_reason", *EQUIPMENT, *RUN_NUMBERS[1:],
        *ORGANISATION, *ACT_TEXTS, *_ACT_NUMBERS, *FLAGS,
    ),
    "jobs": (*_OF_ANY_WELL, "job_started_at", "job_type", "repair_cost"),
}  # fmt: skip
RUN_KINDS = ("register", "combined")
# Each row of these may be a run, or begin one.
KINDS_WITH_RUNS = (*RUN_KINDS, "wells", "states")
