import numpy as np
import pytest

from bridgelife._models.condition.stepping import _expm1


def test_the_loop_s_exponential_is_numpy_s_to_single_precision():
    sizes = np.geomspace(1e-9, 1e3, 300, dtype=np.float32)
    powers = np.concatenate([-sizes, sizes[sizes <= 8]])
    assert [_expm1(power) for power in powers] == pytest.approx(np.expm1(powers), rel=3e-6, abs=0)
