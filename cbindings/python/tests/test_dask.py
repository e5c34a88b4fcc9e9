import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import dask
import known
import kplex
import kplex.dask
import networkx as nx
import numpy as np
import pytest
from distributed import Client, LocalCluster
from watch import eventually, search_threads

STORED = Path(__file__).with_name("stored") / "listing-1"
STORED_EDGES = [("a", "b"), ("b", 3), (3, "a"), (3, "Zoë")]


@pytest.fixture(scope="module")
def client():
    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    with (
        # Else the cluster gives up on a killed worker that happens to be restarting 15 s later.
        dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}),
        LocalCluster(n_workers=3, threads_per_worker=1, processes=True, **local) as cluster,
        Client(cluster) as client,
    ):
        yield client


def workers(client):
    return list(client.run(os.getpid).values())


def our_plugins(client):
    places = client.run(lambda dask_worker: list(dask_worker.plugins)).values()
    scheduler = client.cluster.scheduler
    names = [*itertools.chain(*places), *scheduler.plugins, *scheduler.worker_plugins]
    return [name for name in names if name.startswith("kplex")]


def shard_files(folder):
    return sorted(folder.glob("shard-*"))


def test_figures_equal_those_of_one_process(client, real):
    graph = kplex.Graph(real("ca-grqc").astype(str))
    assert kplex.dask.count(client, graph, 3, 10) == known.expected("ca-grqc", 3, 10)[0]
    member = kplex.largest(graph, 3)[0][:1]
    for options in [{}, {"containing": member}, {"max_size": 12, "threads": 2}]:
        assert kplex.dask.sizes(client, graph, 3, 10, shards=5, **options) == kplex.sizes(
            graph, 3, 10, **options
        )
    reports = []
    spread = kplex.dask.vertices(
        client, graph, 3, 10, shards=7, progress=lambda *report: reports.append(report)
    )
    assert all(map(np.array_equal, spread, kplex.vertices(graph, 3, 10)))
    assert reports[-1] == (1.0, known.expected("ca-grqc", 3, 10)[0])


def test_the_graph_goes_to_each_worker_once(client):
    def count_arrivals():
        restore = kplex.Graph.__setstate__
        kplex.arrivals = []
        kplex.Graph.__setstate__ = lambda *arguments: kplex.arrivals.append(restore(*arguments))

    client.run(count_arrivals)
    assert kplex.dask.count(client, known.triples(6), 1, 6, shards=30) == 3**6
    assert list(client.run(lambda: len(kplex.arrivals)).values()) == [1, 1, 1]


def test_a_worker_killed_in_mid_run_loses_nothing(client, real, tmp_path):
    victim, written = workers(client)[0], []

    def kill():
        if eventually(lambda: shard_files(tmp_path) and search_threads(victim)):
            os.kill(victim, signal.SIGKILL)
            written.append(len(shard_files(tmp_path)))

    killer = threading.Thread(target=kill)
    killer.start()
    count = kplex.dask.write(client, real("wiki-vote"), 3, 20, tmp_path, shards=64)
    killer.join()
    assert 0 < written[0] < 64
    assert known.count_and_digest(kplex.dask.read(tmp_path)) == known.expected("wiki-vote", 3, 20)
    assert count == known.expected("wiki-vote", 3, 20)[0]
    assert len(list(tmp_path.iterdir())) == 65
    client.wait_for_workers(3)


def test_a_killed_worker_is_not_counted_twice(client, real):
    victim, killed = workers(client)[0], []
    killer = threading.Thread(
        target=lambda: eventually(lambda: search_threads(victim))
        and killed.append(os.kill(victim, signal.SIGKILL))
    )
    killer.start()
    assert kplex.dask.count(client, real("wiki-vote"), 2, 12) == known.expected("wiki-vote", 2, 12)[0]
    assert killed
    killer.join()
    client.wait_for_workers(3)


def test_a_rerun_does_only_what_is_missing(client, tmp_path):
    graph = nx.les_miserables_graph()
    count = kplex.dask.write(client, graph, 2, 5, tmp_path, shards=6)
    lost, *kept = shard_files(tmp_path)
    lost.unlink()
    with pytest.raises(ValueError, match="lacks 1 of 6 shards"):
        kplex.dask.read(tmp_path)
    before = [file.stat().st_ino for file in kept]
    assert kplex.dask.write(client, graph, 2, 5, tmp_path) == count == 92
    assert kplex.dask.write(client, graph, 2, 5, tmp_path) == count
    assert [file.stat().st_ino for file in kept] == before
    assert sorted(kplex.dask.read(tmp_path)) == sorted(kplex.maximal_kplexes(graph, 2, 5))


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(STORED, tmp_path / "listing")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"graph": [*STORED_EDGES, ("a", "Zoë")]}, "another graph"),
        ({"graph": [*STORED_EDGES[:3], (3, "Zoe")]}, "another graph"),
        ({"k": 2}, "another query: k was 1, and is 2"),
        ({"min_size": 3}, "another query: min_size"),
        ({"containing": ["a"]}, "another query: containing"),
        ({"max_size": 2}, "another query: max_size"),
        ({"connected": True}, "another query: connected"),
        ({"shards": 3}, "2 shards, not 3"),
    ],
)
def test_another_folder_is_refused_and_untouched(client, stored, change, message):
    with pytest.raises(ValueError, match=message):
        kplex.dask.write(client, **{"graph": STORED_EDGES, "k": 1, "min_size": 2, "folder": stored} | change)
    assert {f.name: f.read_bytes() for f in stored.iterdir()} == {
        f.name: f.read_bytes() for f in STORED.iterdir()
    }


def edit_manifest(folder, **changes):
    file = folder / "manifest.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | changes))


def test_a_listing_from_version_1_opens(client, stored):
    assert sorted(kplex.dask.read(stored), key=len) == [(3, "Zoë"), ("a", "b", 3)]
    edit_manifest(stored, version="0.9.0")
    assert kplex.dask.write(client, STORED_EDGES, 1, 2, stored) == 2
    shard_files(stored)[0].unlink()
    with pytest.raises(ValueError, match="begun by kplex 0.9.0"):
        kplex.dask.write(client, STORED_EDGES, 1, 2, stored)


def test_a_listing_in_format_2_opens(client, tmp_path):
    stored = shutil.copytree(STORED.with_name("listing-2"), tmp_path / "listing")
    assert sorted(kplex.dask.read(stored), key=len) == [(3, "Zoë"), ("a", "b", 3)]
    assert kplex.dask.write(client, STORED_EDGES, 1, 2, stored) == 2


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda file: file.write_text(""), "0 plexes instead of"),
        (lambda file: file.write_text('["a","b'), "line 1, is no JSON array"),
        (lambda file: shutil.copy(file, file.with_name("shard-00009-plexes-1.jsonl")), "another listing"),
        (lambda file: edit_manifest(file.parent, format=3), "has format 3"),
        (lambda file: edit_manifest(file.parent, format=2), "has no checksum"),
        (lambda file: edit_manifest(file.parent, shards=-1), "shards is missing or wrong"),
        (lambda file: file.with_name("manifest.json").write_text("[]"), "no manifest of kplex"),
    ],
)
def test_damage_is_noticed(stored, damage, message):
    damage(max(shard_files(stored), key=lambda file: file.stat().st_size))
    with pytest.raises(ValueError, match=message):
        list(kplex.dask.read(stored))


@pytest.mark.parametrize("damage", ["", '["a","b', '["a","b",4]\n[3,"Zo\\u00eb"]\n'])
def test_a_damaged_shard_is_done_again(client, tmp_path, damage):
    assert kplex.dask.write(client, STORED_EDGES, 1, 2, tmp_path, shards=2) == 2
    plexes = sorted(kplex.dask.read(tmp_path), key=str)
    file = max(shard_files(tmp_path), key=lambda file: file.stat().st_size)
    file.write_text(damage)
    edit_manifest(tmp_path, version="0.9.0")
    with pytest.raises(ValueError, match="begun by kplex 0.9.0"):
        kplex.dask.write(client, STORED_EDGES, 1, 2, tmp_path)
    assert file.read_text() == damage
    edit_manifest(tmp_path, version=kplex.__version__)
    assert kplex.dask.write(client, STORED_EDGES, 1, 2, tmp_path) == 2
    assert sorted(kplex.dask.read(tmp_path), key=str) == plexes


def test_a_changed_line_is_noticed_but_not_its_ending(client, tmp_path):
    assert kplex.dask.write(client, STORED_EDGES, 1, 2, tmp_path, shards=1) == 2
    (file,) = shard_files(tmp_path)
    file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    assert sorted(kplex.dask.read(tmp_path), key=len) == [(3, "Zoë"), ("a", "b", 3)]
    file.write_bytes(file.read_bytes().replace(b'"b"', b'"c"'))
    with pytest.raises(ValueError, match="has changed since it was written"):
        next(kplex.dask.read(tmp_path))


def test_a_url_names_no_folder_of_its_own(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    for folder in [(tmp_path / "a b").as_uri(), Path(f"file://{tmp_path}/c"), "~/d"]:
        assert (
            kplex.dask.write(client, STORED_EDGES, 1, 2, folder, shards=1)
            == len(list(kplex.dask.read(folder)))
            == 2
        )
    for folder in ["s3://bucket/e", "file://elsewhere/f"]:
        with pytest.raises(ValueError, match="no local folder"):
            kplex.dask.write(client, STORED_EDGES, 1, 2, folder)
    assert sorted(os.listdir()) == ["a b", "c", "d"]


def test_a_failed_reading_never_seems_exhausted(stored):
    shard_files(stored)[1].write_text("")
    plexes = kplex.dask.read(stored)
    for error in [ValueError, RuntimeError]:
        with pytest.raises(error):
            list(plexes)


def test_a_client_is_needed(client):
    with pytest.raises(TypeError, match="not LocalCluster"):
        kplex.dask.count(client.cluster, STORED_EDGES, 1, 2)
    with Client(client.cluster, set_as_default=False) as closed:
        pass
    with pytest.raises(ValueError, match="closed"):
        kplex.dask.count(closed, STORED_EDGES, 1, 2)


def test_what_cannot_be_written_is_refused(client, tmp_path):
    with pytest.raises(TypeError, match=r"a node is \(0, 0\)"):
        kplex.dask.write(client, nx.grid_2d_graph(2, 2), 1, 2, tmp_path)
    with pytest.raises(TypeError, match="no option 'limit'"):
        kplex.dask.write(client, STORED_EDGES, 1, 2, tmp_path, limit=0)
    (tmp_path / "thesis.tex").touch()
    with pytest.raises(ValueError, match="choose an empty folder"):
        kplex.dask.write(client, STORED_EDGES, 1, 2, tmp_path)


def test_a_timeout_frees_the_workers(client, endless):
    with pytest.raises(TimeoutError, match="incomplete"):
        kplex.dask.count(client, endless, 1, 9, timeout=0.5)
    assert eventually(lambda: not any(map(search_threads, workers(client))))
    assert not our_plugins(client)
    assert kplex.dask.count(client, known.triples(3), 1, 3, shards=3) == 27


def test_a_killed_client_frees_the_workers(client):
    program = f"""
import distributed, kplex.dask, networkx
kplex.dask.count(distributed.Client("{client.scheduler.address}"), networkx.gnp_random_graph(500, 0.9), 1, 9)
"""
    pids = workers(client)
    with subprocess.Popen([sys.executable, "-c", program]) as process:
        has_started = eventually(lambda: any(map(search_threads, pids)))
        process.kill()
    assert has_started and eventually(lambda: not any(map(search_threads, pids)))
    assert not our_plugins(client)
    assert kplex.dask.count(client, known.triples(3), 1, 3, shards=3) == 27


def test_a_workers_error_reaches_the_caller(client, endless, tmp_path):
    with pytest.raises(MemoryError, match="limit"):
        kplex.dask.write(client, endless, 1, 9, tmp_path, memory_limit=1)
    assert not shard_files(tmp_path)
