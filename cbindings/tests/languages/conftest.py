import pytest
from language import INTERPRETERS


def pytest_addoption(parser):
    parser.addoption("--host", choices=list(INTERPRETERS), required=True)


def pytest_ignore_collect(collection_path, config):
    others = [f"test_{host}" for host in INTERPRETERS if host != config.getoption("host")]
    return collection_path.stem in others or None


@pytest.fixture(scope="session")
def host(request):
    return request.config.getoption("host")
