from tests.support.layouts import TRAPS, outcomes


def test_no_generated_file_is_misread_and_plain_ones_need_no_answer():
    found = outcomes([*range(150), 11836])  # the last has a heading that begins like a unit
    assert {trap for trap, _ in found} == {"", *TRAPS}
    assert not [trap for trap, what in found if what == "misread"]
    assert found["", "right"] >= 9 * found["", "asked"]
