"""Scores the diagnosis on simulated traverses. `python tests/support/simulated_mistakes.py RUNS` prints a table."""

import sys
import time
from collections import Counter

import field_work as work

from netadjust.api import NetAdjustError

COLUMNS = ("Jobs", "PASSED", "PASSED with a wrong point", "No result", "Named", "Mended")


def score(seed, choose):
    job = work.RingTraverse(seed)
    expected = [each for each in (mistake(job) for mistake in choose(job)) if each]
    started = time.process_time()
    try:
        result = job.adjust(outliers="snoop")
    except NetAdjustError:
        return Counter({"Jobs": 1, "No result": 1}), time.process_time() - started
    seconds, is_wrong = time.process_time() - started, bool(work.wrong_points(job, result))
    named = [work.names(result, code.replace("control_moved", "control_released"), point) for code, point in expected]
    counts = {
        "Jobs": 1,
        "PASSED": work.has_passed(result),
        "PASSED with a wrong point": work.has_passed(result) and is_wrong,
        "Named": bool(named) and all(named),
        "Mended": work.share_offered(result) >= 0.8 and not is_wrong,
    }
    return Counter(counts), seconds


def two(job):
    """Those that rename a station come last, since the others look for its sights."""
    pair = [work.IN_SPACE[place] for place in job.rng.choice(len(work.IN_SPACE), 2, replace=False)]
    return sorted(
        pair, key=lambda it: (it in (work.wrong_station, work.station_name_left_standing), work.IN_SPACE.index(it))
    )


def main(runs):
    def each_of(mistakes):
        return [(seed, lambda _, one=one: [one]) for one in mistakes for seed in range(runs)]

    trials = {
        "None": [(seed, lambda _: []) for seed in range(10 * runs)],
        f"One of {len(work.IN_SPACE)} kinds that have a cause": each_of(work.IN_SPACE),
        "Two of those at once": [(seed, two) for seed in range(10 * runs)],
        f"One of {len(work.UNNAMED)} kinds that have none": each_of(work.UNNAMED),
    }
    print(f"| Mistakes | {' | '.join(COLUMNS)} | Slowest |\n{'|---' * (len(COLUMNS) + 2)}|")
    for title, jobs in trials.items():
        counts, seconds = zip(*(score(*job) for job in jobs))
        total = sum(counts, Counter())
        print(f"| {title} | {' | '.join(str(total[name]) for name in COLUMNS)} | {max(seconds):.1f} s |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]))
