"""The time to label 100,000 distinct texts, beside plain keyword matching.

    python -m tests.benchmarks.classification_speed [COUNT]

A text is one of the model-labelled texts with a sentence of its own before it. In the harder
case a number is put into every sentence, so that no sentence is ever met twice.
"""

import re
import sys
import time

from pipeline.classify.batch import label_all
from pipeline.classify.labels import Act
from pipeline.common.code_lists import CodeLists
from tests.benchmarks.classification_accuracy import TUNING_FILES, by_keywords, read_texts


def distinct_texts(count, every_sentence):
    known = [text["description"] for path in TUNING_FILES for text in read_texts(path)]
    for number in range(count):
        text = known[number % len(known)]
        if every_sentence:
            yield re.sub(r"(?=\. )|\.?$", f" #{number + 10_000}", text.rstrip("."))
        else:
            yield f"Скв. {number % 997 + 10}, наработка {number // 997 + 5} сут. {text}"


def seconds(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def main():
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 100_000
    for case, every_sentence in (("sentences repeat", False), ("no sentence repeats", True)):
        texts = list(distinct_texts(count, every_sentence))
        ours = seconds(label_all, [Act(text) for text in texts], CodeLists())
        keywords = seconds(by_keywords, [{"description": text} for text in texts])
        print(
            f"{len(set(texts)):,} distinct texts of {sum(map(len, texts)) / count:.0f} characters, "
            f"{case}: runlife {ours:.1f} s, keywords on one core {keywords:.1f} s, "
            f"ratio {ours / keywords:.2f}"
        )


if __name__ == "__main__":
    main()
