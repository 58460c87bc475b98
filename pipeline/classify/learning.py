"""Learning an operator's own wording from its labelled acts, to fill what the rules leave open."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.classify.reading import Label
from pipeline.classify.taxonomy import UNKNOWN
from pipeline.settings.classification import ClassificationSettings

_MOST_EXAMPLES = 1500
_MOST_GRAMS = 6000
_FOLDS = 4
# The model answers only where it is this sure.
_LEAST_PROBABILITY = 0.75
# With fewer answers than this, a precision says little.
_LEAST_ANSWERS = 15


class Example(NamedTuple):
    text: str
    code: str
    # The rules find no label in this text, so it is like those that the model is asked about.
    is_open: bool


@dataclass(frozen=True)
class Outcome:
    status: str
    precision: float | None = None
    answers: int = 0
    labels: dict[str, Label] = field(default_factory=dict)


def learn(
    examples: Sequence[Example], open_texts: Sequence[str], settings: ClassificationSettings
) -> Outcome:
    """Train on the examples, and label those of `open_texts` that the model is sure of."""
    if not settings.learn:
        return Outcome("off")
    if len(examples) < settings.learn_min_examples:
        return Outcome("too_few_examples")
    if not open_texts:
        return Outcome("nothing_to_fill")
    sample = _sample(examples)
    if sum(each.is_open for each in sample) < _LEAST_ANSWERS:
        return Outcome("too_few_examples")
    texts = [each.text for each in sample]
    codes = np.array([each.code for each in sample])
    features = _Features(texts)
    known = features.of(texts)

    answered, right, is_new = _cross_validate(known, codes, np.array(texts))
    answered &= np.array([each.is_open for each in sample])
    precision = float(right[answered].mean()) if answered.any() else None
    if not _is_precise(right[answered], settings):
        return Outcome("imprecise", precision, int(answered.sum()))
    # Repeated texts inflate precision. New wordings are labelled only if it holds on them too.
    if not _is_precise(right[answered & is_new], settings):
        open_texts = sorted(set(open_texts) & set(texts))
    labels = _labels(_fit(known, codes), features, open_texts, precision or 0) if open_texts else {}
    return Outcome("used", precision, int(answered.sum()), labels)


def _sample(examples: Sequence[Example]) -> list[Example]:
    """Open examples first, in an order that looks random and does not depend on the files'."""
    keyed = [
        (not each.is_open, zlib.crc32(f"{number}{each.text}".encode()), each)
        for number, each in enumerate(sorted(examples))
    ]
    return [each for _, _, each in sorted(keyed)[:_MOST_EXAMPLES]]


def _is_precise(right: NDArray[np.bool_], settings: ClassificationSettings) -> bool:
    return len(right) >= _LEAST_ANSWERS and bool(right.mean() >= settings.learn_min_precision)


class _Features:
    """Character n-grams within words. Each distinct word is cut up only once."""

    def __init__(self, texts: Sequence[str]) -> None:
        from sklearn.feature_extraction.text import CountVectorizer

        self._grams = CountVectorizer(
            analyzer="char_wb", ngram_range=(3, 4), max_features=_MOST_GRAMS
        ).fit(sorted({word for text in texts for word in text.split()}))

    def of(self, texts: Sequence[str]) -> Any:
        from sklearn.feature_extraction.text import CountVectorizer

        words = CountVectorizer(analyzer=str.split)
        counts = words.fit_transform(texts)
        vocabulary = words.get_feature_names_out()
        # Scaled by the whole text, known or not, so that a mostly strange text says little.
        lengths = counts @ np.array([2.0 * len(word) for word in vocabulary])
        grams = counts @ self._grams.transform(vocabulary)
        return grams.multiply(1 / np.sqrt(lengths)[:, None]).tocsr()


def _fit(features: Any, codes: NDArray[np.str_]) -> Any:
    from scipy import sparse
    from sklearn.linear_model import LogisticRegression

    # With no intercept, a text with no familiar word does not drift to the commonest label.
    # An empty text of no label keeps that so where all the examples share one.
    features = sparse.vstack([features, sparse.csr_matrix((1, features.shape[1]))])
    model = LogisticRegression(C=10, fit_intercept=False, tol=1e-3, max_iter=200)
    return model.fit(features, [*codes, ""])


def _cross_validate(
    features: Any, codes: NDArray[np.str_], texts: NDArray[np.str_]
) -> NDArray[np.bool_]:
    """For each example, held out: whether it was answered, rightly, and as an unseen text."""
    outcome = np.zeros((3, len(codes)), dtype=bool)
    for fold in range(_FOLDS):
        held = np.arange(len(codes)) % _FOLDS == fold
        model = _fit(features[~held], codes[~held])
        chances = model.predict_proba(features[held])
        outcome[:, held] = (
            chances.max(axis=1) >= _LEAST_PROBABILITY,
            model.classes_[chances.argmax(axis=1)] == codes[held],
            ~np.isin(texts[held], texts[~held]),
        )
    return outcome


def _labels(
    model: Any, features: _Features, texts: Sequence[str], precision: float
) -> dict[str, Label]:
    chances = model.predict_proba(features.of(texts))
    codes = model.classes_[chances.argmax(axis=1)].tolist()
    return {
        text: Label(code, round(min(chance, precision), 2), f"learned from “{text[:80]}”", "model")
        for text, code, chance in zip(texts, codes, chances.max(axis=1).tolist(), strict=True)
        if code not in ("", UNKNOWN) and chance >= _LEAST_PROBABILITY
    }
