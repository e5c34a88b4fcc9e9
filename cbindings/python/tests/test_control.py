import contextlib
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import known
import kplex
import pytest
from jupyter_client import KernelManager
from watch import eventually, search_threads


def drain(*arguments, **options):
    for _ in kplex.maximal_kplexes(*arguments, **options):
        pass


QUESTIONS = [kplex.count, kplex.sizes, kplex.vertices, kplex.largest, kplex.communities, drain]


def once_searching(action):
    thread = threading.Thread(target=lambda: eventually(search_threads) and action())
    thread.start()
    return thread


@pytest.mark.parametrize("question", QUESTIONS)
def test_a_timeout_raises(endless, question):
    with pytest.raises(TimeoutError, match="incomplete"):
        question(endless, 2, 9, timeout=0.05)


@pytest.mark.parametrize("question", QUESTIONS)
def test_ctrl_c_ends_the_threads(endless, question):
    """The thread that sends it could not run unless the search had released the GIL."""
    sender = once_searching(lambda: os.kill(os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt) as kept:
        question(endless, 2, 9)
    sender.join()
    assert eventually(lambda: search_threads() == 0), f"while {kept} is kept, as a prompt keeps it"
    assert kplex.count(known.triples(3), 1, 3) == 27


def test_a_cut_off_iterator_never_seems_exhausted(endless):
    timed, closed = kplex.batches(endless, 1, 9, timeout=0), kplex.maximal_kplexes(endless, 1, 9)
    with pytest.raises(TimeoutError):
        list(timed)
    next(closed)
    closed.close()
    for results, reason in [(timed, "TimeoutError"), (closed, "closed")] * 2:
        with pytest.raises(RuntimeError, match=f"incomplete.*{reason}"):
            list(results)


def test_a_whole_iterator_stays_exhausted():
    with kplex.maximal_kplexes(known.triples(3), 1, 3, timeout=float("inf")) as results:
        assert len(list(results)) == 27
    assert list(results) == []


def test_an_abandoned_iterator_frees_its_threads(endless):
    results = kplex.maximal_kplexes(endless, 1, 9)
    assert search_threads() == 0
    assert len(next(results)) >= 9
    assert eventually(search_threads)
    del results
    assert eventually(lambda: search_threads() == 0)
    with kplex.batches(endless, 1, 9) as results:
        next(results)
    assert eventually(lambda: search_threads() == 0)


@pytest.mark.parametrize("limit", [0, 1, 5000])
def test_a_limit_ends_a_listing_only(endless, limit):
    assert len(list(kplex.maximal_kplexes(endless, 1, 9, limit=limit))) == limit
    with pytest.raises(TypeError, match="count has no option 'limit'"):
        kplex.count(endless, 1, 9, limit=limit)


def test_a_memory_limit_raises(endless):
    with pytest.raises(MemoryError, match="limit"):
        kplex.communities(endless, 1, 9, memory_limit=2**22)


@pytest.mark.parametrize("question", [kplex.count, drain])
def test_progress(endless, question):
    reports = []
    question(known.triples(5), 1, 5, progress=lambda *report: reports.append(report))
    assert reports[-1] == (1.0, 243)

    def refuse(fraction, found):
        raise LookupError(fraction, threading.current_thread())

    with pytest.raises(LookupError) as raised:
        question(endless, 1, 9, progress=refuse)
    assert raised.value.args[0] < 1 and raised.value.args[1] is threading.current_thread()


def test_a_bar(capsys):
    assert kplex.count(known.triples(7), 1, 7, progress=True) == 2187
    shown = capsys.readouterr()
    assert "100%" in shown.err and "2,187 found" in shown.err and not shown.out
    kplex.count(known.triples(7), 1, 7, progress=False)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("has_widgets", [True, False])
def test_a_bar_in_a_notebook(tmp_path, has_widgets):
    kernel = KernelManager(transport="ipc", ip=str(tmp_path / "k"), connection_file=str(tmp_path / "k.json"))
    kernel.start_kernel()
    client, messages = kernel.client(), []
    hide = "" if has_widgets else "import sys; sys.modules['ipywidgets'] = None"
    try:
        client.start_channels()
        client.wait_for_ready(120)
        cell = f"{hide}\nimport kplex\nkplex.count([(1, 2), (3, 4)], 1, 2, progress=True)"
        assert client.execute_interactive(cell, output_hook=messages.append)["content"]["status"] == "ok"
    finally:
        client.stop_channels()
        kernel.shutdown_kernel(now=True)
    shown = str([message["content"] for message in messages]).replace("\\u2007", " ")
    assert "100%" in shown and "2 found" in shown and "Warning" not in shown
    assert ("application/vnd.jupyter.widget-view+json" in shown) == has_widgets


def test_ctrl_c_ends_the_reading_of_a_file(tmp_path):
    os.mkfifo(pipe := tmp_path / "endless")

    def write():
        with contextlib.suppress(BrokenPipeError), open(pipe, "wb", buffering=0) as file:
            file.write(b"1 2\n" * 2**16)
            os.kill(os.getpid(), signal.SIGINT)
            while file.write(b"1 2\n" * 2**10):
                pass

    writer = threading.Thread(target=write)
    writer.start()
    with pytest.raises(KeyboardInterrupt):
        kplex.Graph(pipe)
    writer.join()


def test_threads_share_a_graph():
    graph = kplex.Graph(known.triples(7))
    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(lambda _: len(list(kplex.maximal_kplexes(graph, 1, 7))), range(40))) == {3**7}


def test_a_forked_child_leaves_its_parents_search_alone(endless):
    with kplex.batches(endless, 1, 9) as results:
        next(results)
        if (child := os.fork()) == 0:
            status = 1
            with contextlib.suppress(BaseException):
                with pytest.raises(RuntimeError, match="another process"):
                    next(results)
                status = kplex.count(known.triples(3), 1, 3)
            os._exit(status)
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 27
        assert len(next(results))
