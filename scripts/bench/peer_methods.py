"""QUICSORT in diffrax, and MALA and HMC in BlackJAX, on the paper's potential. Prints iterations per second as JSON.

Each runs 100 chains in double precision, compiled and warmed up, with the settings that native.mjs gives ours.
"""

import json
import time
from collections.abc import Callable

import blackjax
import diffrax
import jax
import jax.numpy as jnp

jax.config.update("jax_enable_x64", True)

CHAINS, ITERATIONS, H, GAMMA, LEAPS = 100, 20_000, 0.25, 2.0, 10
EXACT = -0.5565
REPEATS = 5


def log_density(x: jax.Array) -> jax.Array:
    return -jnp.sum(x**2 / 2 + jnp.sin(x))


def blackjax_mean(algorithm: blackjax.base.SamplingAlgorithm) -> jax.Array:
    def iterate(carry: tuple, key: jax.Array) -> tuple[tuple, None]:
        states, total = carry
        moved, _ = jax.vmap(algorithm.step)(jax.random.split(key, CHAINS), states)
        return (moved, total + states.position), None

    states = jax.vmap(algorithm.init)(jnp.full((CHAINS, 1), 0.2))
    keys = jax.random.split(jax.random.key(1), ITERATIONS)
    (_, total), _ = jax.lax.scan(iterate, (states, jnp.zeros((CHAINS, 1))), keys)
    return total.mean() / ITERATIONS


def diffrax_mean() -> jax.Array:
    """The chains are the coordinates of one system, which is its fastest form. The mean is over 1,000 saved states."""
    shape = jax.ShapeDtypeStruct((CHAINS,), jnp.float64)
    path = diffrax.UnsafeBrownianPath(shape, jax.random.key(1), diffrax.SpaceTimeTimeLevyArea)
    gamma, mass = jnp.full(CHAINS, GAMMA), jnp.ones(CHAINS)
    terms = diffrax.MultiTerm(
        diffrax.UnderdampedLangevinDriftTerm(gamma, mass, lambda x, _: x + jnp.cos(x)),
        diffrax.UnderdampedLangevinDiffusionTerm(gamma, mass, path),
    )
    solution = diffrax.diffeqsolve(
        terms,
        diffrax.QUICSORT(),
        t0=0.0,
        t1=ITERATIONS * H,
        dt0=H,
        y0=(jnp.full(CHAINS, 0.2), jnp.full(CHAINS, -0.3)),
        saveat=diffrax.SaveAt(ts=jnp.linspace(0.0, ITERATIONS * H, 1000)),
        adjoint=diffrax.ForwardMode(),
        max_steps=ITERATIONS + 1,
    )
    return solution.ys[0].mean()


def rate(work: Callable[[], jax.Array]) -> float:
    assert abs(float(work()) - EXACT) < 0.02, "a peer sampled the wrong density"
    seconds = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        float(work())
        seconds.append(time.perf_counter() - start)
    return CHAINS * ITERATIONS / min(seconds)


PEERS = {
    "quicsort": diffrax_mean,
    "mala": lambda: blackjax_mean(blackjax.mala(log_density, H)),
    "hmc": lambda: blackjax_mean(blackjax.hmc(log_density, H, jnp.ones(1), LEAPS)),
}
print(json.dumps({name: rate(jax.jit(work)) for name, work in PEERS.items()}))
