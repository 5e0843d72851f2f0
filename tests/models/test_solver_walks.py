"""The compiled parts of the chain solvers, against plain linear algebra."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tuner_models.solvers.heights import ladder_heights
from tuner_models.solvers.ladder import Ladder
from tuner_models.solvers.limits import Inaccurate
from tuner_models.solvers.reduction import steady_states


def stationary(moves):
    equations = np.vstack([(moves.T - np.eye(len(moves)))[1:], np.ones(len(moves))])
    return np.linalg.solve(equations, np.eye(len(moves))[-1])


@settings(max_examples=40, deadline=None, derandomize=True)
@given(size=st.sampled_from([1, 2, 3, 17, 64, 159, 160, 230]), data=st.data())
def test_every_cut_has_the_steady_state_of_its_own_chain(size, data):
    cuts = sorted(data.draw(st.sets(st.integers(0, size), min_size=1, max_size=20)))
    first, second = np.random.default_rng(size).dirichlet(np.full(size, 0.3), (2, size))
    found = steady_states(first, second, np.array(cuts), np.eye(size)[0])
    expected = [stationary(np.vstack([first[:cut], second[cut:]])) for cut in cuts]
    np.testing.assert_allclose(found, expected, rtol=1e-9)


def test_a_reducible_chain_settles_where_its_start_leads():
    moves = np.array([[0, 0.25, 0.75], [0, 1, 0], [0, 0, 1]])
    swapping = np.array([[0, 0, 1.0], [0, 0, 1], [0, 1, 0]])
    found = steady_states(moves, swapping, np.array([1, 2, 3]), np.eye(3)[0])
    np.testing.assert_allclose(found, [[0, 0.5, 0.5], [0, 1, 0], [0, 0.25, 0.75]], atol=1e-100)


@pytest.mark.parametrize("rows", [1, 3, 9])
@pytest.mark.parametrize(("phases", "drop"), [(1, 1), (1, 5), (1, 70), (2, 3), (3, 13), (9, 2)])
def test_a_ladder_folds_mass_as_the_truncated_walk_does(phases, drop, rows):
    rng, levels = np.random.default_rng(drop), 6 * drop + 120
    chances = (drop / (drop + 3)) ** np.arange(drop + 12)
    counts = rng.random((len(chances), phases, phases)) * chances[:, None, None]
    counts /= counts.sum(axis=(0, 2))[:, None]
    shares = stationary(counts.sum(axis=0))
    drift = drop - shares @ (np.arange(len(counts)) @ counts.sum(axis=2))
    # Rows of unequal lengths, in no order.
    mass = rng.random((rows, 75 * phases))
    mass[np.arange(75 * phases) >= rng.integers(1, 75 * phases, (rows, 1))] = 0

    walk = np.zeros((levels, phases, levels + drop + len(counts), phases))
    for excess in range(levels):
        walk[excess, :, excess + 1 : excess + 1 + len(counts)] = counts.swapaxes(0, 1)
    walk, low = walk.reshape(levels * phases, -1), (drop + 1) * phases
    start = np.pad(mass, [(0, 0), (0, len(walk) - mass.shape[1])])
    steps = np.linalg.solve(np.eye(len(walk)) - walk[:, low : low + len(walk)].T, start.T).T
    powers = np.arange(1.0, levels + 1) ** np.arange(3)[:, None]
    sums = (powers @ steps.reshape(rows, levels, phases)).reshape(rows, -1)

    folded = Ladder(counts, drop, shares, drift).fold(mass)
    np.testing.assert_allclose(folded, np.hstack([steps @ walk[:, :low], sums]), rtol=1e-9)


def test_heights_that_are_not_numbers_never_count_as_settled():
    with pytest.raises(Inaccurate):
        ladder_heights(np.array([[0.7, 0.1, 0.1, np.nan]]), 2)
