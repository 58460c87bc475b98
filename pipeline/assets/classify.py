"""Acts to labels."""

from pipeline.build import Step
from pipeline.classify.taxonomy import load_taxonomy, taxonomy_rows

STEPS = [
    Step(
        "taxonomy",
        makes=("core.taxonomy",),
        reads=(),
        compute=lambda build: {"core.taxonomy": taxonomy_rows(load_taxonomy(build.workspace))},
    ),
]
