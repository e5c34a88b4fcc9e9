import functools

import known
import kplex
import networkx as nx
import numpy as np
import pytest
from watch import eventually, search_threads


@pytest.fixture(scope="session")
def real():
    if known.LACKS_DATA:
        pytest.skip(f"the real graphs are not in {known.DATA}")
    return functools.cache(lambda name: np.array(known.real_graph(name)))


@pytest.fixture(scope="session")
def endless():
    """So dense that no question about it is ever answered, not even the largest clique."""
    return kplex.Graph(nx.gnp_random_graph(500, 0.9, seed=1))


@pytest.fixture(autouse=True)
def leaves_no_threads():
    yield
    assert eventually(lambda: search_threads() == 0)
