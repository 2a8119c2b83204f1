import pytest
from paper import UNITS

from drdpy.batch import cost
from drdpy.batch.journal import Entry, batch_lines, is_intact_batch, read_batch
from drdpy.batch.pair_selection import Selection
from drdpy.batch.task import Task
from drdpy.errors import ComputationError


def test_the_papers_range_gives_the_papers_pairs():
    assert Selection.of_range([2], 2000, 2101).pairs() == [pair for pair in UNITS if pair[1] == 2]


@pytest.mark.parametrize(
    "selection", [Selection.of_range([3, 2], 399, 1200), Selection.of_list([3], [8441, 44, 56, 44, 401])]
)
def test_blocks_partition_the_pairs_at_fixed_boundaries(selection):
    blocks = list(selection.blocks(400))
    assert [pair for _, part in blocks for pair in part.pairs()] == selection.pairs()
    assert all(start % 400 == 0 and start <= part.min_disc <= part.max_disc < start + 400 for start, part in blocks)


def test_dearer_batches_ask_for_more_time_and_memory():
    task = Task("units", "conjugates")
    small, large = ([Selection.of_range([2, 19], start, start + 399)] for start in (0, 400_000))
    assert cost.runtime_minutes(task, large) > cost.runtime_minutes(task, small) >= 10
    assert cost.memory_mb(task, large) > cost.memory_mb(task, small) >= 500


def test_a_finished_batch_notices_any_lost_or_changed_line(tmp_path):
    entries = [Entry("key", {"attempt": 1}, 0.5, {"D": D, "p": 3}) for D in (44, 56)]
    content, path = b"".join(batch_lines(entries)), tmp_path / "batch"
    path.write_bytes(content)
    assert read_batch(path) == entries
    assert not any(is_intact_batch(content[:length]) for length in range(len(content)))
    path.write_bytes(content.replace(b'"D":56', b'"D":57'))
    with pytest.raises(ComputationError, match="damaged"):
        read_batch(path)
    assert not path.exists()
