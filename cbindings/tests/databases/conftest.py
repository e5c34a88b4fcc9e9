import itertools
import os

import database
import known
import pytest

HOSTS = ["sqlite", "postgres", "ladybug", "duckdb", "neo4j"]
os.environ["KPLEX_MAX_KEPT_MEMORY"] = "30MB"
names = (f"g{i}" for i in itertools.count())


def pytest_addoption(parser):
    parser.addoption("--host", choices=HOSTS, required=True)


def pytest_ignore_collect(collection_path, config):
    others = tuple(f"test_{host}" for host in HOSTS if host != config.getoption("host"))
    return collection_path.stem.startswith(others) or None


@pytest.fixture(scope="session")
def connect(request):
    with database.start(request.config.getoption("host")) as connect:
        yield connect


@pytest.fixture
def db(connect):
    connection = connect()
    yield connection
    connection.close()


@pytest.fixture
def load(db):
    def load(edges):
        name = next(names)
        db.load(name, edges)
        return name

    return load


@pytest.fixture
def endless(load):
    """A graph that has 3 ** 40 maximal cliques."""
    return load(known.triples(40))
