"""QUICSORT in diffrax, and MALA and HMC in BlackJAX, on the paper's potential. Prints iterations per second as JSON.

Each runs 100 chains in double precision, compiled and warmed up, with the settings that native.mjs gives ours.
"""

import json

import blackjax
import diffrax
import jax
import jax.numpy as jnp
from common import CHAINS, X0, H, diffrax_mean, rate

ITERATIONS = 20_000
LEAPS = 10
TOLERANCE = 0.02


def log_density(x: jax.Array) -> jax.Array:
    return -jnp.sum(x**2 / 2 + jnp.sin(x))


def blackjax_mean(algorithm: blackjax.base.SamplingAlgorithm) -> jax.Array:
    def iterate(carry: tuple, key: jax.Array) -> tuple[tuple, None]:
        states, total = carry
        moved, _ = jax.vmap(algorithm.step)(jax.random.split(key, CHAINS), states)
        return (moved, total + states.position), None

    states = jax.vmap(algorithm.init)(jnp.full((CHAINS, 1), X0))
    keys = jax.random.split(jax.random.key(1), ITERATIONS)
    (_, total), _ = jax.lax.scan(iterate, (states, jnp.zeros((CHAINS, 1))), keys)
    return total.mean() / ITERATIONS


PEERS = {
    "quicsort": lambda: diffrax_mean(diffrax.QUICSORT(), diffrax.SpaceTimeTimeLevyArea, ITERATIONS),
    "mala": lambda: blackjax_mean(blackjax.mala(log_density, H)),
    "hmc": lambda: blackjax_mean(blackjax.hmc(log_density, H, jnp.ones(1), LEAPS)),
}
print(json.dumps({name: rate(jax.jit(work), ITERATIONS, TOLERANCE) for name, work in PEERS.items()}))
