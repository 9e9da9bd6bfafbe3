import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from agts.arrays.column import Column
from agts.formats.write.cells import cells, large_numerals, merged, rows

NUMBERS = st.integers(0, 2100) | st.integers(0, 10**12)
STRINGS = st.text("aé\0", max_size=3) | st.just("long " * 9)


@given(st.lists(NUMBERS, min_size=1))
def test_numbers_of_any_size_are_written_out(numbers):
    written = rows(*large_numerals(np.array(numbers), "<", ">")).written().decode()
    assert written == "".join(f"<{number}>" for number in numbers)


@given(st.lists(st.tuples(STRINGS, STRINGS), min_size=1))
def test_merged_cells_are_written_as_they_would_be_side_by_side(pairs):
    left, right = (cells(Column.of(each), after="|") for each in zip(*pairs, strict=True))
    assert rows(merged(left, right)).written().decode() == "".join(f"{a}|{b}|" for a, b in pairs)
