"""The acts that say they were written at a teardown, and so after the stop that they describe."""

import pandas as pd

from pipeline.common.code_lists import CodeLists
from pipeline.ingest.phrases import Phrases
from pipeline.ingest.vocabulary import cell_words
from pipeline.warehouse.steps import CODE_LISTS, Result, frame, step

_TEXTS = """
    select distinct description from staging.acts
    where description is not null and own_run_id is null
"""


@step("work.teardown_texts")
def teardown_texts(
    texts: pd.DataFrame = frame(_TEXTS), code_lists: CodeLists = CODE_LISTS
) -> Result:
    phrases = Phrases(cell_words(code_lists)["teardown"])
    return texts[texts["description"].map(phrases.occur_in).astype(bool)].astype("str")
