import numpy as np
import pytest

from ictus.perform.sound.limiter import Limiter

BLOCK = np.sin(np.arange(240, dtype=np.float32) * np.float32(np.pi / 24))[:, None].repeat(2, axis=1)


def test_ordinary_sound_is_untouched():
    assert np.array_equal(Limiter().limit(BLOCK * 0.7), BLOCK * 0.7)


def test_a_loud_passage_is_turned_down_undistorted_and_the_level_comes_back():
    limiter = Limiter()
    first, second = limiter.limit(BLOCK * 5), limiter.limit(BLOCK * 5)
    assert first.dtype == np.float32
    assert np.abs(first).max() <= 1
    assert second == pytest.approx(BLOCK * np.abs(second).max(), abs=1e-4)
    later = [limiter.limit(BLOCK * 0.5) for _ in range(600)]
    assert later[-1] == pytest.approx(BLOCK * 0.5, abs=0.005)
