import numpy as np
import pandas as pd
import pytest

from tests.support import shared_file


@pytest.fixture
def rng():
    return np.random.default_rng(20260)


@pytest.fixture(scope="session")
def fred_md():
    """The paper's vintage as published: the first row holds the codes."""
    return pd.read_csv(shared_file("data/fredmd_2025-08.csv"), index_col=0)
