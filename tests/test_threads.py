"""BLAS gets one thread inside the package, and the user's setting is back afterwards."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import threadpoolctl

import xlmimo as xl
from tests.allocation.samples import REFERENCE
from tests.links import PAPER
from xlmimo._core import threads
from xlmimo._core.threads import blas_threads

BLAS = threadpoolctl.ThreadpoolController().select(user_api="blas")
pytestmark = pytest.mark.skipif(not BLAS.lib_controllers, reason="this BLAS cannot be controlled")


def setting():
    return {library.num_threads for library in BLAS.lib_controllers}


@pytest.fixture
def three_threads():
    """The user's own setting."""
    before = [library.num_threads for library in BLAS.lib_controllers]
    with BLAS.limit(limits=3):
        if setting() != {3}:
            pytest.skip("this BLAS does not take three threads")
        yield
    assert [library.num_threads for library in BLAS.lib_controllers] == before


def test_the_setting_returns_after_nesting_and_after_an_error(three_threads):
    with pytest.raises(KeyboardInterrupt), blas_threads():
        with blas_threads():
            assert setting() == {1}
        assert setting() == {1}
        raise KeyboardInterrupt
    assert setting() == {3}


@pytest.mark.parametrize(("free", "kept"), [(3, 3), (2, 1), (-5, 1)])
def test_large_products_keep_their_threads_if_the_cores_are_free(
    three_threads, monkeypatch, free, kept
):
    monkeypatch.setattr(threads, "_free_cores", lambda moment: free)
    with blas_threads(if_idle=True):
        assert setting() == {kept}
    assert setting() == {3}


def test_the_first_thread_in_may_be_the_first_out(three_threads):
    inside, leave = threading.Event(), threading.Event()

    @blas_threads()
    def second():
        inside.set()
        leave.wait(30)

    with ThreadPoolExecutor(1) as pool:
        with blas_threads():
            running = pool.submit(second)
            inside.wait(30)
        leave.set()
        running.result()
    assert setting() == {3}


def test_many_threads_leave_the_setting_alone():
    before = setting()
    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(xl.permanent, [np.eye(3)] * 400)) == {1}
    assert setting() == before


def test_an_executor_is_not_started_under_the_limit(three_threads):
    """A process forked there would keep it for good."""

    class Watched(ThreadPoolExecutor):
        def submit(self, *arguments):
            assert setting() == {3}
            return super().submit(*arguments)

    with Watched(1) as pool:
        xl.ergodic_capacity(PAPER, samples=10, executor=pool)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux reports the load")
@pytest.mark.parametrize(("running", "idle"), [([1], True), ([9, 9], False), ([2, 1], True)])
def test_other_programs_are_counted(monkeypatch, running, idle):
    def read(path):
        if path.name == "loadavg":
            return b"0.10 0.20 0.30 %d/134 13750\n" % running.pop(0)
        return b"7 (python) %s 1" % (b"R" if path.parent.name == str(me) else b"S")

    me, running = threading.get_native_id(), running.copy()
    monkeypatch.setattr(threads.Path, "read_bytes", read)
    monkeypatch.setattr(threads.os, "cpu_count", lambda: 2)
    assert (threads._free_cores.__wrapped__(0) >= 2) == idle


@pytest.mark.parametrize(
    "work",
    [
        lambda: xl.maximize_capacity(REFERENCE, 0.07, beams=True),
        lambda: xl.maximize_capacity(REFERENCE, 0.07),
        lambda: xl.ergodic_capacity(PAPER, samples=10),
        lambda: xl.ergodic_capacity(REFERENCE, np.ones((16, 16)) / 16),
        lambda: xl.ray_channels(xl.Scenario(array=xl.ula(4)), 5),
        lambda: REFERENCE.eigenmodes(),
    ],
    ids=["beams", "powers", "drawn", "given", "rays", "eigenmodes"],
)
def test_every_factorisation_gets_one_thread_on_a_busy_machine(three_threads, monkeypatch, work):
    seen = set()

    def watch(function):
        return lambda *args, **options: (seen.update(setting()), function(*args, **options))[1]

    for name in ("cholesky", "eigh", "qr", "svd"):
        monkeypatch.setattr(np.linalg, name, watch(getattr(np.linalg, name)))
    monkeypatch.setattr(threads, "_free_cores", lambda moment: 0)
    work()
    assert seen == {1}
    assert setting() == {3}
