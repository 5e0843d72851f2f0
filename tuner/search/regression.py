"""Gaussian-process regression, with its uncertainty, on the few designs of one search.

The process is a constant, a plane, a Matérn 5/2 term and noise. So few designs cannot settle its
hyperparameters, so several draws of them are kept, and moved as each design comes in.
"""

import math

import numpy as np

from tuner_models.arrays import Floats, Integers

DRAWS = 6
#: Beyond a few designs, one more changes the draws less, and each move costs more.
_MOVES, _PROPOSALS, _FEW = 10, 4, 15
#: The variance of the constant, where that of the Matérn term is 1.
_CONSTANT = 30.0
#: Log-normal priors, as the mean and the deviation of the logarithm.
_RELEVANCE, _PLANE, _NOISE = (-0.3, 1.0), (0.0, 1.5), (-7.0, 2.5)


class Regression:
    """Features should span about 1. Those with the same number in `groups` are equally relevant."""

    def __init__(self, groups: Integers, rng: np.random.Generator) -> None:
        self._groups, self._rng = groups, rng
        count = int(groups.max()) + 1
        relevance = _RELEVANCE[0] - math.log(count) / 2, _RELEVANCE[1]
        self._means, self._deviations = np.array([*[relevance] * count, _PLANE, _NOISE]).T
        #: Each draw of the hyperparameters, in deviations from the means of their priors.
        self._draws = rng.normal(size=(DRAWS, count + 2))

    def fit(self, features: Floats, values: Floats) -> None:
        """Each row of `values` is a function of its own. They share the hyperparameters."""
        self._features, self._centre = features, values.mean(axis=1)
        self._scale = np.maximum(values.std(axis=1), 1e-9 * np.abs(self._centre) + 1e-100)
        self._values = (values.T - self._centre) / self._scale
        fits = self._solved(self._draws)[0]
        # Poor draws give way to good ones, but gently, so that the draws stay varied.
        kept = self._picked(np.tile(0.3 * fits, (DRAWS, 1)))
        draws, fits, each = self._draws[kept], fits[kept], np.arange(DRAWS)
        for _ in range(min(_MOVES, _MOVES * _FEW // len(features) + 1)):
            proposed = self._proposed(np.repeat(draws, _PROPOSALS, axis=0))
            rivals = np.hstack([draws[:, None], proposed.reshape(DRAWS, _PROPOSALS, -1)])
            rival_fits = np.column_stack([fits, self._solved(proposed)[0].reshape(DRAWS, -1)])
            picked = self._picked(rival_fits)
            draws, fits = rivals[each, picked], rival_fits[each, picked]
        self._draws = draws
        _, factors, self._whitened = self._solved(draws)
        self._inverses = np.linalg.inv(factors)

    def predict(self, features: Floats) -> tuple[Floats, Floats]:
        """The mean and the standard deviation, by function, draw and design."""
        relevance, plane, _ = self._hyperparameters(self._draws)
        explained = self._inverses @ _covariance(self._features, features, relevance, plane)
        prior = 1 + _CONSTANT + plane[:, None] * (relevance**2 @ (features**2).T)
        unexplained = np.maximum(prior - (explained**2).sum(axis=1), 1e-14)
        sizes = self._scale * np.sqrt((self._whitened**2).sum(axis=1) / (len(self._values) - 1))
        means = ((self._whitened * self._scale).swapaxes(1, 2) @ explained).swapaxes(0, 1)
        return self._centre[:, None, None] + means, sizes.T[:, :, None] * np.sqrt(unexplained)

    def _hyperparameters(self, draws: Floats) -> tuple[Floats, Floats, Floats]:
        values = np.exp(self._means + self._deviations * draws)
        return values[:, self._groups], values[:, -2], values[:, -1]

    def _solved(self, draws: Floats) -> tuple[Floats, Floats, Floats]:
        """By draw: the log-likelihood at the best overall scale, and its Cholesky solution."""
        relevance, plane, noise = self._hyperparameters(draws)
        covariance = _covariance(self._features, self._features, relevance, plane)
        diagonal = np.einsum("dii->di", covariance)
        diagonal += noise[:, None] ** 2 + 1e-12 * diagonal.max(axis=1, keepdims=True)
        factors = np.linalg.cholesky(covariance).astype(float, copy=False)
        whitened = np.linalg.solve(factors, self._values[None])
        # The functions are much alike, so together they weigh as much as one.
        misfit = len(self._values) / 2 * np.log((whitened**2).sum(axis=1) + 1e-30).mean(axis=1)
        return -np.log(np.einsum("dii->di", factors)).sum(axis=1) - misfit, factors, whitened

    def _proposed(self, draws: Floats) -> Floats:
        """Steps of all lengths in some of the hyperparameters, which keep their prior."""
        lengths = np.exp(self._rng.uniform(-2.5, 0, (len(draws), 1)))
        steps = lengths * (self._rng.random(draws.shape) < 0.4)
        return draws * np.sqrt(1 - steps**2) + steps * self._rng.normal(size=draws.shape)

    def _picked(self, log_weights: Floats) -> Integers:
        """One column of each row, at random in proportion to its weight."""
        return (log_weights + self._rng.gumbel(size=log_weights.shape)).argmax(axis=1)


def _covariance(some: Floats, others: Floats, relevance: Floats, plane: Floats) -> Floats:
    squares = relevance**2
    products = (some * squares[:, None]) @ others.T
    lengths = (squares @ (some**2).T)[:, :, None] + (squares @ (others**2).T)[:, None]
    distances = np.sqrt(5 * np.maximum(lengths - 2 * products, 0))
    matern = (1 + distances + distances**2 / 3) * np.exp(-distances)
    return matern + plane[:, None, None] * products + _CONSTANT
