"""Two ways to tell how long something took."""

import time


class WallClock:
    """What a user feels. It needs a quiet machine."""

    name = "wall"
    here = staticmethod(time.perf_counter)

    def of_process(self, pid):
        return time.perf_counter()


class CpuClock:
    """Processor time in all threads, which other work disturbs less. It needs Linux."""

    name = "cpu"
    here = staticmethod(time.process_time)

    def of_process(self, pid):
        return time.clock_gettime(~pid << 3 | 2)  # What clock_getcpuclockid(3) returns.


CLOCKS = {clock.name: clock for clock in (WallClock(), CpuClock())}


def timed(clock, action):
    start = clock.here()
    action()
    return clock.here() - start
