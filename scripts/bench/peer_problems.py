"""UBU in jitted JAX on one of the benchmark's six problems, in double precision.

The argument is the problem as JSON. It prints the steps per second of the faster way to take the gradient, by
jax.grad or as matrix products, and the mean of the first coordinate.
"""

import json
import sys
from collections.abc import Callable

import jax
import jax.numpy as jnp
import numpy as np
from common import best_seconds, ubu_coefficients

PROBLEM = json.loads(sys.argv[1])
CHAINS, STEPS, H, GAMMA = (PROBLEM[key] for key in ("chains", "steps", "h", "gamma"))
SHAPE = (CHAINS, PROBLEM["dimension"])

DECAY, DRIFT, A, B, C, D, E = ubu_coefficients(H, GAMMA)

# From every chain's position and a key, to every chain's gradient.
Gradient = Callable[[jax.Array, jax.Array], jax.Array]


def mueller_brown(position: jax.Array) -> jax.Array:
    x, y = position[:, 0], position[:, 1]
    terms = (
        -200 * jnp.exp(-((x - 1) ** 2) - 10 * y**2)
        - 100 * jnp.exp(-(x**2) - 10 * (y - 0.5) ** 2)
        - 170 * jnp.exp(-6.5 * (x + 0.5) ** 2 + 11 * (x + 0.5) * (y - 1.5) - 6.5 * (y - 1.5) ** 2)
        + 15 * jnp.exp(0.7 * (x + 1) ** 2 + 0.6 * (x + 1) * (y - 1) + 0.7 * (y - 1) ** 2)
    )
    return terms / 30


FORMULAS = {
    "well": lambda x: (x**2 - 1) ** 2,
    "mueller": mueller_brown,
    "ring": lambda x: (x**2 - 1) ** 2 / 4 + (x - jnp.roll(x, 1, axis=1)) ** 2 / 2,
}


def of_table() -> list[Gradient]:
    table = jnp.asarray(np.loadtxt(PROBLEM["path"], delimiter=",", skiprows=1))
    predictors, response = table[:, :-1], table[:, -1]
    if PROBLEM["name"] == "linear":
        loss, slope = (lambda z, y: (z - y) ** 2 / 2), (lambda z, y: z - y)
    else:
        loss, slope = (lambda z, y: jax.nn.softplus(z) - y * z), (lambda z, y: jax.nn.sigmoid(z) - y)
    if "batch" not in PROBLEM:
        return [
            lambda x, _: x + jax.grad(lambda x: loss(x @ predictors.T, response).sum())(x),
            lambda x, _: x + slope(x @ predictors.T, response) @ predictors,
        ]

    def batched(by_products: bool) -> Gradient:
        def gradient(x: jax.Array, key: jax.Array) -> jax.Array:
            # With replacement, which is cheaper than our own batches.
            rows = jax.random.randint(key, (CHAINS, PROBLEM["batch"]), 0, len(response), jnp.int32)
            a, y, scale = predictors[rows], response[rows], len(response) / PROBLEM["batch"]
            if by_products:
                return x + scale * jnp.einsum("cb,cbd->cd", slope(jnp.einsum("cbd,cd->cb", a, x), y), a)
            return x + scale * jax.grad(lambda x: loss((a * x[:, None, :]).sum(-1), y).sum())(x)

        return gradient

    return [batched(False), batched(True)]


def sample(gradient: Gradient) -> jax.Array:
    def body(state: tuple, keys: jax.Array) -> tuple[tuple, None]:
        x, v, total = state
        first, second, third = jax.random.normal(keys[0], (3, *SHAPE), jnp.float32).astype(float)
        y = x + DRIFT * v + A * first
        w = DECAY * v + B * first - H * gradient(y, keys[1])
        return (y + DRIFT * w + C * second, DECAY * w + D * second + E * third, total + x[:, 0]), None

    start = (jnp.full(SHAPE, float(PROBLEM["x0"])), jnp.zeros(SHAPE), jnp.zeros(CHAINS))
    (_, _, total), _ = jax.lax.scan(body, start, jax.random.split(jax.random.key(1), (STEPS, 2)))
    return total.mean() / STEPS


def measure(gradient: Gradient) -> dict[str, float]:
    work = jax.jit(lambda: sample(gradient))
    mean = float(work())
    return {"rate": CHAINS * STEPS / best_seconds(work, repeats=3), "mean": mean}


def gradients() -> list[Gradient]:
    if "path" in PROBLEM:
        return of_table()
    return [lambda x, _: jax.grad(lambda x: FORMULAS[PROBLEM["name"]](x).sum())(x)]


print(json.dumps(max(map(measure, gradients()), key=lambda found: found["rate"])))
