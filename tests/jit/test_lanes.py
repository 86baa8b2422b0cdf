import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import parts, simulation

from crownwise.jit.compiler import kernel
from crownwise.jit.elementary import arctan, exp, log
from crownwise.jit.lanes import blocks, gather, pick, sum_where, take
from crownwise.jit.linear import eliminate_upward, gauss_jordan, substitute_downward
from crownwise.processes.plant.gas_exchange import leaf_gas_exchange
from crownwise.processes.surface.crown_balance import linearise_crowns
from crownwise.state.parameters.catalogue import plant_table


@kernel
def exp_and_log(x, exps, logs):
    for i in blocks(len(x)):
        exps[i], logs[i] = exp(x[i]), log(x[i])
    return exp(x[0]), log(x[0])


@given(st.lists(st.floats(-690, 690).filter(lambda x: abs(x) > 1e-300), min_size=8, max_size=8))
def test_exp_and_log_match_the_c_library(values):
    x, exps, logs = np.array(values), np.empty(8), np.empty(8)
    scalars = exp_and_log.compiled(x, exps, logs)
    np.testing.assert_allclose(exps, np.exp(x), rtol=2e-14)
    np.testing.assert_allclose(logs[x > 0], np.log(x[x > 0]), rtol=2e-14)
    assert np.isnan(logs[x <= 0]).all()
    np.testing.assert_array_equal(scalars, (exps[0], logs[0]))


@given(st.floats(-1e3, 1e3))
def test_arctan_matches_the_c_library(x):
    assert arctan.compiled(x) == pytest.approx(np.arctan(x), rel=2e-14)


def test_lanes_take_the_elements_that_an_array_of_indices_names():
    @kernel
    def reorder(table, indices, taken):
        for i in blocks(len(indices)):
            taken[i] = take(table, indices, i)

    table, indices, taken = np.sqrt(np.arange(20)), np.arange(16) * 7 % 20, np.empty(16)
    reorder.compiled(table, indices, taken)
    assert taken.tolist() == table[indices].tolist()


def test_nan_survives_exp_and_log():
    assert np.isnan(exp_and_log.compiled(np.full(8, np.nan), np.empty(8), np.empty(8))).all()


def test_lanes_can_look_values_up_and_sum_them_by_group():
    @kernel
    def look_up(plants, table, types, gathered, picked):
        for i in blocks(len(types)):
            gathered[i], picked[i] = gather(plants, types[i]).crown_lai, pick(table, 2, types[i])
        return sum_where(gathered, types, 1, len(types))

    types, gathered, picked = np.array([0.0, 1, 1, 0] * 4), np.empty(16), np.empty(16)
    plants = plant_table(["sugar_maple", "trembling_aspen"], {})
    assert look_up.compiled(plants, np.array([5.0, 7.0]), types, gathered, picked) == 24.0
    assert gathered.tolist() == [3.8, 3.0, 3.0, 3.8] * 4
    assert picked.tolist() == [5, 7, 7, 5] * 4


@given(st.integers(1, 20), st.integers(0, 1000))
def test_solvers_match_lapack(count, seed):
    random = np.random.default_rng(seed)
    lower, upper, right = random.uniform(-1, 1, (3, count))
    diagonal = 2.1 + random.random(count)
    matrix = np.diag(diagonal) + np.diag(lower[1:], -1) + np.diag(upper[:-1], 1)
    expected, augmented = np.linalg.solve(matrix, right), np.column_stack([matrix, right])
    eliminate_upward(lower, diagonal, upper, right, count)
    substitute_downward(lower, diagonal, right, count)
    gauss_jordan(augmented, count)
    assert right == pytest.approx(expected)
    assert augmented[:, -1] == pytest.approx(expected)


@pytest.mark.parametrize("scale", [1e-5, 1e7])
def test_the_tallest_column_stays_in_range(scale):
    """35 rows are the most soil and snow. Water's rows are never below 1 / 3600, and heat's never near 1e7."""
    lower, diagonal, upper, right = scale * np.outer([-1.0, 3.0, -1.0, 1.0], np.ones(35))
    expected = np.linalg.solve(np.diag(diagonal) + np.diag(lower[1:], -1) + np.diag(upper[1:], 1), right)
    eliminate_upward(lower, diagonal, upper, right, 35)
    substitute_downward(lower, diagonal, right, 35)
    assert right == pytest.approx(expected, rel=1e-12)


def test_cohort_loops_are_vectorised():
    model = simulation().model
    patch, _, work, _ = parts(model)
    work["weather"]["seconds"] = 1800
    leaf_gas_exchange.compiled(patch, model.plants, work, model.setup[0])
    linearise_crowns.compiled(patch, work)
    for function in (leaf_gas_exchange, linearise_crowns):
        code = function.compiled.inspect_llvm(function.compiled.signatures[0])
        assert code.count("fmul <8 x double>") > 10 * code.count("fmul double") / 4
        assert "@exp(" not in code
