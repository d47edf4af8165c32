"""Cached properties on several threads."""

import threading
from concurrent.futures import ThreadPoolExecutor

from breakqty._running.caching import cached_property


def test_two_objects_work_out_their_values_at_the_same_time_and_keep_them():
    both_inside = threading.Barrier(2, timeout=30)

    class Slow:
        @cached_property
        def value(self):
            return [both_inside.wait()]

    pair = [Slow(), Slow()]
    with ThreadPoolExecutor(2) as pool:
        values = list(pool.map(lambda each: each.value, pair))
    assert sorted(values) == [[0], [1]] and pair[0].value is values[0]
