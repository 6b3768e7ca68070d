"""A loop of correlated height differences, on which a threaded OpenBLAS overruns the stack of a thread on macOS."""

import os
import subprocess
import sys

MACOS_STACK = 512 * 1024
SIZE = 120


def write_loop(folder):
    """Every second section rises by 0.1 mm, so the misclosure is 6 mm."""
    rows = [
        f"height_difference,P{k},P{(k + 1) % SIZE},0.000{k % 2},1,b,{'0 ' * (k - 1) + '0.2' if k else ''}\n"
        for k in range(SIZE)
    ]
    (folder / "points.csv").write_text("id,height,role\nP0,100,fixed\n")
    (folder / "observations.csv").write_text("type,station,target,value,sigma,block,corr\n" + "".join(rows))


def expected_ratio():
    """With one condition, vᵀPv is the misclosure squared over its variance."""
    return 6 / (SIZE + 2 * 0.2 * (SIZE - 1)) ** 0.5


def last_line_of(script, folder):
    """Run it in a process of its own, since a crash would end the tests."""
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "2"}
    run = subprocess.run([sys.executable, "-c", script], cwd=folder, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return run.stdout.splitlines()[-1]
