import numpy as np
import pytest

from crownwise.engine.timeline import Calendar, Timeline
from crownwise.io.forcing.source import COLUMN
from crownwise.io.forcing.synthetic import SyntheticWeather
from crownwise.state.cell import INPUT_BOUNDS


def weather(days, seed=0, places=((45.8, -90.1, 520),), calendar="noleap"):
    timeline = Timeline(Calendar(calendar), 3600, -6, 0, None)
    return SyntheticWeather("willow_creek", seed, timeline, np.array(places, float)).days(days)


def test_it_has_willow_creek_s_climate_and_variability():
    """The expected values are those of the tower from 1999 to 2013."""
    made = weather(np.arange(365 * 200))[:, :, 0].mean(axis=1).reshape(200, 365, -1)
    celsius, rain = made[..., COLUMN["temperature"]] - 273.15, made[..., COLUMN["precipitation"]] * 86400
    assert celsius.mean() == pytest.approx(5.7, abs=0.4)
    assert celsius[:, :31].mean() == pytest.approx(-9.6, abs=1)
    assert celsius[:, :31].std() == pytest.approx(6.4, rel=0.2)
    assert celsius.mean(axis=1).std() == pytest.approx(0.92, rel=0.3)
    assert rain.sum(axis=1).mean() == pytest.approx(692, rel=0.06)
    assert rain.sum(axis=1).std() == pytest.approx(130, rel=0.3)
    assert (rain > 0).mean() == pytest.approx(0.42, abs=0.02)
    sunshine = made[..., COLUMN["shortwave"]]
    assert sunshine.mean() == pytest.approx(149, rel=0.03)
    assert sunshine[rain > 0].mean() < 0.85 * sunshine[rain == 0].mean()
    anomaly = (celsius - celsius.mean(axis=0)).ravel()
    assert np.corrcoef(anomaly[1:], anomaly[:-1])[0, 1] == pytest.approx(0.76, abs=0.08)


def test_a_day_depends_on_the_seed_and_on_nothing_else():
    whole = weather(np.arange(300, 800), places=[(45.8, -90.1, 520), (10, 5, 0)])
    np.testing.assert_array_equal(weather(np.arange(364, 367)), whole[64:67, :, :1])
    assert not np.array_equal(weather(np.arange(364, 367), seed=1)[..., 2], whole[64:67, :, :1, 2])


@pytest.mark.parametrize("calendar", ["standard", "360_day"])
def test_it_is_possible_anywhere(calendar):
    made = weather(
        np.arange(800), places=[(90, 0, 0), (-78, 166, 3000), (0, 90, 0), (66.6, -179, 0)], calendar=calendar
    )
    for name in ("shortwave", "temperature", "pressure", "humidity", "wind", "precipitation"):
        low, high = INPUT_BOUNDS[name]
        assert low <= made[..., COLUMN[name]].min() <= made[..., COLUMN[name]].max() <= high
