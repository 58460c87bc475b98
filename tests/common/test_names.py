import pytest

from pipeline.common.names import find_name


@pytest.mark.parametrize(
    ("name", "found"),
    [
        ("озерное", "Озёрное"),
        ("Озе\u0308рное ", "Озёрное"),
        ("NORTH", "North"),
        ("north", "north"),
        ("Северное", None),
    ],
)
def test_a_name_is_found_in_any_case_and_with_either_yo(name, found):
    assert find_name(name, ["Озёрное", "North", "north"]) == found
