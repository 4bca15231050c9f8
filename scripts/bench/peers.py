"""The paper's potential in Numba, JAX, BlackJAX and diffrax. Prints steps per second as JSON.

Each runs 100 chains in double precision, compiled and warmed up, and keeps a running sum of x.
"""

import json
import math
from collections.abc import Callable

import blackjax
import diffrax
import jax
import jax.numpy as jnp
import numba
import numpy as np
from common import CHAINS, GAMMA, V0, X0, H, diffrax_mean, rate, ubu_coefficients

STEPS = 100_000
# Euler's bias at this step is about 0.05.
TOLERANCE = 0.06

DECAY, DRIFT, A, B, C, D, E = ubu_coefficients(H, GAMMA)

State = tuple[jax.Array, jax.Array, jax.Array]


@numba.njit(fastmath=True)
def numba_ubu(random: np.random.Generator) -> float:
    xs, vs, total = np.full(CHAINS, X0), np.full(CHAINS, V0), 0.0
    for _ in range(STEPS):
        for i in range(CHAINS):
            total += xs[i]
            first, second = random.standard_normal(), random.standard_normal()
            y = xs[i] + DRIFT * vs[i] + A * first
            w = DECAY * vs[i] + B * first - H * (y + math.cos(y))
            xs[i] = y + DRIFT * w + C * second
            vs[i] = DECAY * w + D * second + E * random.standard_normal()
    return total / (CHAINS * STEPS)


def scanned(step: Callable[[jax.Array, jax.Array, jax.Array], tuple]) -> jax.Array:
    def body(state: State, key: jax.Array) -> tuple[State, None]:
        x, v, total = state
        return (*step(key, x, v), total + x), None

    start = (jnp.full(CHAINS, X0), jnp.full(CHAINS, V0), jnp.zeros(CHAINS))
    (_, _, total), _ = jax.lax.scan(body, start, jax.random.split(jax.random.key(1), STEPS))
    return total.mean() / STEPS


def jax_ubu(key: jax.Array, x: jax.Array, v: jax.Array) -> tuple:
    first, second, third = jax.random.normal(key, (3, CHAINS), jnp.float32).astype(float)
    y = x + DRIFT * v + A * first
    w = DECAY * v + B * first - H * (y + jnp.cos(y))
    return y + DRIFT * w + C * second, DECAY * w + D * second + E * third


def blackjax_euler(key: jax.Array, x: jax.Array, v: jax.Array) -> tuple:
    """BlackJAX has no UBU. Its Euler step needs only one normal."""
    return blackjax.sgmcmc.diffusions.sghmc(alpha=GAMMA, beta=0.0)(key, x, v, -x - jnp.cos(x), H)


def diffrax_align() -> jax.Array:
    """Nor has diffrax. ALIGN is its method of order 2."""
    return diffrax_mean(diffrax.ALIGN(), diffrax.SpaceTimeLevyArea, STEPS)


PEERS = {
    "Numba": lambda: numba_ubu(np.random.default_rng(1)),
    "JAX": jax.jit(lambda: scanned(jax_ubu)),
    "BlackJAX": jax.jit(lambda: scanned(blackjax_euler)),
    "diffrax": jax.jit(diffrax_align),
}
print(json.dumps({name: rate(work, STEPS, TOLERANCE) for name, work in PEERS.items()}))
