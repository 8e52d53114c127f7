"""A three-layer neural network, with a sigmoid hidden layer and a linear output, that can be written as a formula."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spanrisk.designs import Coding
from spanrisk.errors import InputError
from spanrisk.surrogates.region import DesignRegion
from spanrisk.surrogates.runs import checked_runs

__all__ = ["Network", "fit_network"]

Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Network:
    """A trained neural network with one hidden layer.

    y = output_bias + sum_i output_weights[i] * sigmoid(hidden_biases[i] + sum_j hidden_weights[i, j] * q[j])

    q is the point, standardised by the means and standard deviations of the training sample. `region.coding` holds
    those values.
    """

    region: DesignRegion
    hidden_weights: Array
    hidden_biases: Array
    output_weights: Array
    output_bias: float

    def predict(self, points: ArrayLike) -> Array:
        """Return the predicted response at points of shape (..., factors), in natural units."""
        sums = self.region.coding.to_coded(points) @ self.hidden_weights.T + self.hidden_biases
        # This form of the sigmoid cannot overflow.
        return self.output_bias + (1 + np.tanh(sums / 2)) / 2 @ self.output_weights

    def formula(self) -> str:
        """Return the network as a formula in the factors' names, for use as a limit state in `spanrisk reliability`."""

        def signed(value: float) -> str:
            return f" {'-' if value < 0 else '+'} {abs(value):.10g}"

        coding = self.region.coding
        inputs = [
            f"({name}{signed(-mean)})/{std:.10g}"
            for name, mean, std in zip(self.region.names, coding.centre, coding.step, strict=True)
        ]
        text = f"{self.output_bias:.10g}"
        for output, bias, weights in zip(self.output_weights, self.hidden_biases, self.hidden_weights, strict=True):
            total = "".join(f"{signed(weight)}*{q}" for weight, q in zip(weights, inputs, strict=True))
            text += f"{signed(output)}/(1 + exp(-({bias:.10g}{total})))"
        return text


def fit_network(
    points: ArrayLike,
    responses: ArrayLike,
    *,
    seed: int,
    names: Sequence[str] | None = None,
    hidden: int = 8,
    iterations: int = 1000,
) -> Network:
    """Train a network by L-BFGS, with gradients from back-propagation.

    The end of training does not show that the network is accurate. Check it on points that were not used to train it.

    Args:
        points: The runs in natural units, of shape (runs, factors).
        responses: The response of each run, of shape (runs,).
        seed: The seed of the initial weights.
        names: The names of the factors. The default is x1, x2, and so on.
        hidden: The number of hidden neurons.
        iterations: The limit on the number of training steps.

    Raises:
        InputError: If a value is not finite, a factor does not vary, or there are fewer runs than weights.
    """
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.neural_network import MLPRegressor

    x, y, labels = checked_runs(points, responses, names)
    if len(y) < (unknowns := hidden * (x.shape[1] + 2) + 1):
        raise InputError(f"{len(y)} runs cannot determine the network's {unknowns} weights; add runs or drop neurons")
    coding, scale = Coding(x.mean(axis=0), x.std(axis=0)), float(y.std()) or 1.0
    model = MLPRegressor(
        hidden_layer_sizes=(hidden,),
        activation="logistic",
        solver="lbfgs",
        alpha=1e-5,
        tol=1e-10,
        max_iter=iterations,
        random_state=seed % 2**32,
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        model.fit(coding.to_coded(x), (y - y.mean()) / scale)
    return Network(
        DesignRegion.around(x, labels, coding),
        model.coefs_[0].T,
        model.intercepts_[0],
        scale * model.coefs_[1][:, 0],
        float(y.mean() + scale * model.intercepts_[1][0]),
    )
