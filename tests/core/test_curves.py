import numpy as np
import pytest

from nce_contours.core import curves
from nce_contours.core.curves import Curve
from support.shared import shared_rows


@pytest.mark.parametrize(
    ("name", "solve", "given", "wanted", "tolerance"),
    [
        ("distance", curves.distance_km, "field_dbu", "distance_km", "tolerance_km"),
        ("field", curves.field_dbu, "distance_km", "field_dbu", "tolerance_db"),
    ],
)
def test_every_answer_of_the_fcc_program(name, solve, given, wanted, tolerance):
    rows = shared_rows(f"curves/{name}_cases.csv")
    assert len(rows) >= 600
    for row in rows:
        answer = solve(float(row["erp_kw"]), float(row["haat_m"]), float(row[given]), Curve(row["curve"]))
        assert answer == pytest.approx(float(row[wanted]), abs=float(row[tolerance])), row


@pytest.mark.parametrize(
    ("field_dbu", "curve", "distance_km"),
    [(60, Curve.F50_50, 28.2949), (40, Curve.F50_10, 86.6637), (54, Curve.F50_10, 43.7354)],
)
def test_class_a_contours(field_dbu, curve, distance_km):
    assert curves.distance_km(6, 100, field_dbu, curve) == pytest.approx(distance_km, abs=0.005)


def test_scalars_give_floats_and_arrays_broadcast():
    assert isinstance(curves.distance_km(6, 100, 60, Curve.F50_50), float)
    assert isinstance(curves.field_dbu(6, 100, 20, Curve.F50_10), float)
    table = curves.distance_km([[1], [6]], [30, 100, 300], 60, Curve.F50_50)
    assert table.shape == (2, 3)
    assert table[1, 1] == curves.distance_km(6, 100, 60, Curve.F50_50)
    assert curves.field_dbu([[1], [6]], 100, [1, 10, 50], Curve.F50_10).shape == (2, 3)


def test_missing_values_stay_missing():
    assert np.isnan(curves.distance_km([np.nan, 6], [100, np.nan], 60, Curve.F50_50)).all()


def test_the_curves_end():
    assert curves.distance_km(1000, 1600, -20, Curve.F50_50) == 300
    assert curves.distance_km(1000, 1600, -40, Curve.F50_10) == 500


@pytest.mark.parametrize(
    "level", [(60, Curve.F50_50), (40, Curve.F50_10), (54, Curve.F50_10), (100, Curve.F50_10)]
)
def test_the_bound_and_the_inverse_agree_with_the_distance(level):
    random = np.random.default_rng(1)
    erps_kw, haats_m = 10 ** random.uniform(-4, 3, 50_000), random.uniform(-100, 1800, 50_000)
    distances_km = curves.distance_km(erps_kw, haats_m, *level)
    more = erps_kw * 10 ** random.uniform(0, 0.01, 50_000), haats_m + random.exponential(20, 50_000)
    assert (curves.farthest_km(*more, *level) >= distances_km).all()
    least_kw = 10 ** (curves.erp_reaching_dbk(distances_km, haats_m, *level) / 10)
    assert (curves.distance_km(least_kw * 0.9977, haats_m, *level) < distances_km).all()
    assert (curves.distance_km(least_kw * 1.01, haats_m, *level) >= distances_km).all()
