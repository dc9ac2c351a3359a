import numpy as np
import pytest

from local_linear import KERNELS


@pytest.fixture(params=list(KERNELS))
def kernel(request):
    return request.param


@pytest.fixture
def data():
    """400 rows of a curved outcome on a uniform regressor."""
    rng = np.random.default_rng(11)
    d = rng.uniform(size=400)
    return d, 1 + d + 2 * d**2 + rng.normal(scale=0.3, size=400)
