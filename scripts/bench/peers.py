"""The paper's potential in Numba, JAX, BlackJAX and diffrax. Prints steps per second as JSON.

Each runs 100 chains in double precision, compiled and warmed up, and keeps a running sum of x.
"""

import json
import math
import time
from collections.abc import Callable

import blackjax
import diffrax
import jax
import jax.numpy as jnp
import numba
import numpy as np

jax.config.update("jax_enable_x64", True)

CHAINS, STEPS, H, GAMMA = 100, 100_000, 0.25, 2.0
EXACT = -0.5565

# UBU with three normals a step, as in plain-js.mjs.
DECAY = math.exp(-GAMMA * H / 2)
DRIFT = (1 - DECAY) / GAMMA
XX = (GAMMA * H - 3 + 4 * DECAY - DECAY**2) / GAMMA**2
XV, VV = GAMMA * DRIFT**2, 1 - DECAY**2
A, B, REST = math.sqrt(XX), XV / math.sqrt(XX), VV - XV**2 / XX
C = math.sqrt(XX + DRIFT**2 * REST)
D = (XV + DRIFT * DECAY * REST) / C
E = math.sqrt(VV + DECAY**2 * REST - D**2)

State = tuple[jax.Array, jax.Array, jax.Array]


@numba.njit(fastmath=True)
def numba_ubu(random: np.random.Generator) -> float:
    xs, vs, total = np.full(CHAINS, 0.2), np.full(CHAINS, -0.3), 0.0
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

    start = (jnp.full(CHAINS, 0.2), jnp.full(CHAINS, -0.3), jnp.zeros(CHAINS))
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
    """Nor has diffrax. ALIGN is its method of order 2; the mean is over 1,000 saved states."""
    shape = jax.ShapeDtypeStruct((CHAINS,), jnp.float64)
    path = diffrax.UnsafeBrownianPath(shape, jax.random.key(1), diffrax.SpaceTimeLevyArea)
    gamma, mass = jnp.full(CHAINS, GAMMA), jnp.ones(CHAINS)
    terms = diffrax.MultiTerm(
        diffrax.UnderdampedLangevinDriftTerm(gamma, mass, lambda x, _: x + jnp.cos(x)),
        diffrax.UnderdampedLangevinDiffusionTerm(gamma, mass, path),
    )
    solution = diffrax.diffeqsolve(
        terms,
        diffrax.ALIGN(),
        t0=0.0,
        t1=STEPS * H,
        dt0=H,
        y0=(jnp.full(CHAINS, 0.2), jnp.full(CHAINS, -0.3)),
        saveat=diffrax.SaveAt(ts=jnp.linspace(0.0, STEPS * H, 1000)),
        adjoint=diffrax.ForwardMode(),
        max_steps=STEPS + 1,
    )
    return solution.ys[0].mean()


def rate(work: Callable[[], float]) -> float:
    assert abs(float(work()) - EXACT) < 0.06, "a peer sampled the wrong density"
    seconds = []
    for _ in range(5):
        start = time.perf_counter()
        float(work())
        seconds.append(time.perf_counter() - start)
    return CHAINS * STEPS / min(seconds)


PEERS = {
    "Numba": lambda: numba_ubu(np.random.default_rng(1)),
    "JAX": jax.jit(lambda: scanned(jax_ubu)),
    "BlackJAX": jax.jit(lambda: scanned(blackjax_euler)),
    "diffrax": jax.jit(diffrax_align),
}
print(json.dumps({name: rate(work) for name, work in PEERS.items()}))
