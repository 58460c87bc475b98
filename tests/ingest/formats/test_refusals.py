import re

import pytest

from pipeline.common.messages import message_of, translated
from pipeline.ingest.cells import UnreadableFileError
from pipeline.ingest.formats import read_sheets


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "нет данных"),
        (b"%PDF-1.7", "это не таблица"),
        (b"PK\x03\x04 cut short", "повреждён"),
        (b"<html><body></body></html>", "без таблицы"),
        (b'a,b\n"1,2\n3,4,5\n', "строка 2: кавычка"),
        (b"a,b\n1," + b"x" * 40_000, "ячейка B2: знаков больше допустимого (32 767)"),
    ],
    ids=["empty", "pdf", "damaged", "no_table", "unclosed_quote", "long_cell"],
)
def test_a_refusal_can_be_told_in_russian(content, words):
    with pytest.raises(UnreadableFileError) as refusal:
        read_sheets(content)
    assert words in translated(message_of(refusal.value), "ru")
    assert not re.search("[А-я]", str(refusal.value))
