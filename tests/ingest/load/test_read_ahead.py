import random

import pytest

from pipeline.ingest.load.read_ahead import read_ahead

MIB = 2**20


def test_readings_keep_their_order_and_large_files_are_read_alone():
    chance = random.Random(0)
    sizes = [chance.choice([0, 1, 30, 40, 100]) * MIB for _ in range(200)]
    started = []

    def reader(place):
        return lambda: started.append(place) or place

    for place, reading in enumerate(read_ahead((size, reader(i)) for i, size in enumerate(sizes))):
        assert reading.result() == place
        under_way = sizes[place : max(started) + 1]
        assert len(under_way) == 1 or (len(under_way) == 2 and sum(under_way) <= 64 * MIB)
    assert sorted(started) == list(range(200))


def test_a_failure_belongs_to_its_own_file():
    first, second = read_ahead([(1, lambda: 1 / 0), (1, lambda: "sound")])
    with pytest.raises(ZeroDivisionError):
        first.result()
    assert second.result() == "sound"
