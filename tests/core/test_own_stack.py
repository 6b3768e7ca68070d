"""Any thread may call the API, however small its stack."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from small_stack import MACOS_STACK, expected_ratio, last_line_of, write_loop

from netadjust import api

SCRIPT = f"""
import threading
import scipy.linalg
from netadjust import api

def work():
    network = api.read_files(["points.csv", "observations.csv"])
    api.check(network), api.plan(network), api.export_gama(network, "network.gkf")
    api.write_report(api.Review(network).switch_off(3).result, "report.html")
    print(api.adjust(network).summary["sigma0_ratio"])

threading.stack_size({MACOS_STACK})
thread = threading.Thread(target=work)
thread.start()
thread.join()
"""


@pytest.fixture
def network(tmp_path):
    write_loop(tmp_path)
    return api.read_files([tmp_path / "points.csv", tmp_path / "observations.csv"])


def test_the_stack_of_macos_suffices(tmp_path):
    write_loop(tmp_path)
    assert float(last_line_of(SCRIPT, tmp_path)) == pytest.approx(expected_ratio())


def test_progress_is_reported_on_the_thread_that_called(network):
    def work():
        told = set()
        api.adjust(network, progress=api.Progress(lambda _: told.add(threading.get_ident())))
        return told == {threading.get_ident()}

    size = threading.stack_size()
    with ThreadPoolExecutor(2) as threads:
        assert [job.result() for job in [threads.submit(work), threads.submit(work)]] == [True, True]
    assert threading.stack_size() == size


@pytest.mark.parametrize(
    ("progress", "error"),
    [(api.Progress(cancelled=lambda: True), api.CancelledError), (api.Progress(lambda _: 1 / 0), ZeroDivisionError)],
)
def test_errors_reach_the_caller(network, progress, error):
    with ThreadPoolExecutor(1) as threads, pytest.raises(error):
        threads.submit(api.adjust, network, api.Settings(), progress).result()
