"""Acts to labels."""

from pipeline.classify.tables import label_acts, label_stop_reasons, list_taxonomy
from pipeline.warehouse.build import Step

STEPS = [
    Step("taxonomy", makes=("core.taxonomy",), reads=(), compute=list_taxonomy),
    Step(
        "act_labels",
        makes=("staging.act_labels", "meta.label_models", "meta.review_problems"),
        reads=("staging.acts", "staging.review_decisions"),
        compute=label_acts,
    ),
    Step(
        "stop_labels",
        makes=("staging.stop_labels",),
        reads=("staging.runs",),
        compute=label_stop_reasons,
    ),
]
