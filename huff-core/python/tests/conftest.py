from pathlib import Path

import numpy
import pytest


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def weights():
    """A little over three chunks."""
    return numpy.random.default_rng(1).normal(0, 0.03, 800_000).astype("float32")
