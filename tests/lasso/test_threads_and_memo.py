import threading

import pytest
from threadpoolctl import threadpool_limits

from xdlasso import _threads
from xdlasso._memo import Memo
from xdlasso._threads import cores, one_thread, single_blas, thread_map

PATIENCE = 30  # seconds after which a wait that should end at once fails instead of hanging


@pytest.fixture(autouse=True)
def one_blas_thread():
    """Overrides this folder's fixture: the limit itself is under test."""


def blas_threads():
    return {library["num_threads"] for library in _threads._controller().select(user_api="blas").info()}


def test_cores_follow_the_environment(monkeypatch):
    monkeypatch.delenv("XDLASSO_THREADS", raising=False)
    default = cores()
    for text, expected in [("37", 37), ("0", default), ("-2", default), ("many", default)]:
        monkeypatch.setenv("XDLASSO_THREADS", text)
        assert cores() == expected


def test_items_run_together_and_come_back_in_order():
    second_done, calls = threading.Event(), []

    def work(item):
        return item, second_done.wait(PATIENCE) if item == 0 else second_done.set()

    done = thread_map(
        work, range(2), workers=2, progress=lambda *at: calls.append((*at, threading.get_ident()))
    )
    assert done == [(0, True), (1, None)]
    assert calls == [(1, 2, threading.get_ident()), (2, 2, threading.get_ident())]
    assert thread_map(work, []) == []


def test_nested_maps_and_one_thread_start_no_threads():
    def stays(_):
        return set(thread_map(lambda _: threading.get_ident(), range(4), workers=3)) == {
            threading.get_ident()
        }

    assert all(thread_map(stays, range(3), workers=2))
    with one_thread():
        assert stays(None)
    assert not stays(None)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("culprit", ["work", "progress"])
def test_an_exception_stops_the_map_and_its_threads(culprit, workers):
    started, before = [], threading.active_count()

    def work(item):
        started.append(item)
        if item:
            threading.Event().wait(0.01)
        elif culprit == "work":
            raise KeyError

    def progress(done, total):
        raise KeyError

    with pytest.raises(KeyError):
        thread_map(work, range(2000), workers=workers, progress=progress if culprit == "progress" else None)
    assert len(started) < 2000
    assert threading.active_count() <= before


def test_blas_is_restored_by_the_last_user_out():
    with threadpool_limits(2, user_api="blas"):
        before, first, second = blas_threads(), single_blas(), single_blas()
        if before != {2}:
            pytest.skip("this BLAS has no thread count to set")
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert blas_threads() == {1}
        second.__exit__(None, None, None)
        assert thread_map(lambda _: blas_threads(), range(2), workers=2) == [{1}, {1}]
        assert blas_threads() == before


def test_memo_forgets_the_least_recently_used_by_weight():
    memo, computed = Memo(5, len), []
    for key in ["aa", "bb", "aa", "cc", "aa", "bb", "too heavy", "too heavy", "aa"]:
        assert memo.get(key, lambda key=key: computed.append(key) or key) == key
    assert computed == ["aa", "bb", "cc", "bb", "too heavy", "aa"]


def test_memo_computes_once_for_threads_that_ask_together():
    memo, together, computed = Memo(2), threading.Barrier(4, timeout=PATIENCE), []

    def compute():
        computed.append(object())
        threading.Event().wait(0.02)
        return memo.get("other keys are not blocked", lambda: computed[-1])

    def ask(_):
        together.wait()
        return memo.get("key", compute)

    assert thread_map(ask, range(4), workers=4) == computed * 4


def test_memo_keeps_no_failure_and_a_waiter_tries_again():
    memo, computing = Memo(1), threading.Event()

    def fail():
        computing.set()
        threading.Event().wait(0.02)
        raise KeyError

    def ask(first):
        if not first:
            computing.wait(PATIENCE)
            return memo.get("key", lambda: "second")
        with pytest.raises(KeyError):
            memo.get("key", fail)
        return "failed"

    assert thread_map(ask, [True, False], workers=2) == ["failed", "second"]
