"""What the Python peers share: UBU's coefficients, a run of diffrax on the paper's potential, and timing."""

import math
import time
from collections.abc import Callable

import diffrax
import jax
import jax.numpy as jnp

jax.config.update("jax_enable_x64", True)

# The paper's example, as native.mjs runs it.
CHAINS = 100
H = 0.25
GAMMA = 2.0
X0 = 0.2
V0 = -0.3
EXACT_MEAN = -0.5565

SAVED_STATES = 1000


def ubu_coefficients(h: float, gamma: float) -> tuple[float, ...]:
    """The decay, the drift, and a to e of UBU with three normals a step, as in ubu.mjs."""
    decay = math.exp(-gamma * h / 2)
    drift = (1 - decay) / gamma
    xx = (gamma * h - 3 + 4 * decay - decay**2) / gamma**2
    xv = gamma * drift**2
    vv = 1 - decay**2
    deferred = vv - xv**2 / xx
    a = math.sqrt(xx)
    b = xv / a
    c = math.sqrt(xx + drift**2 * deferred)
    d = (xv + drift * decay * deferred) / c
    e = math.sqrt(vv + decay**2 * deferred - d**2)
    return decay, drift, a, b, c, d, e


def diffrax_mean(solver: diffrax.AbstractSolver, levy_area: type, steps: int) -> jax.Array:
    """The mean of x over the saved states. The chains are the coordinates of one system, which is its fastest form."""
    shape = jax.ShapeDtypeStruct((CHAINS,), jnp.float64)
    path = diffrax.UnsafeBrownianPath(shape, jax.random.key(1), levy_area)
    gamma = jnp.full(CHAINS, GAMMA)
    mass = jnp.ones(CHAINS)
    terms = diffrax.MultiTerm(
        diffrax.UnderdampedLangevinDriftTerm(gamma, mass, lambda x, _: x + jnp.cos(x)),
        diffrax.UnderdampedLangevinDiffusionTerm(gamma, mass, path),
    )
    solution = diffrax.diffeqsolve(
        terms,
        solver,
        t0=0.0,
        t1=steps * H,
        dt0=H,
        y0=(jnp.full(CHAINS, X0), jnp.full(CHAINS, V0)),
        saveat=diffrax.SaveAt(ts=jnp.linspace(0.0, steps * H, SAVED_STATES)),
        adjoint=diffrax.ForwardMode(),
        max_steps=steps + 1,
    )
    return solution.ys[0].mean()


def best_seconds(work: Callable[[], float], repeats: int) -> float:
    """`work` must have run once already, so that it is compiled."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        float(work())
        seconds.append(time.perf_counter() - start)
    return min(seconds)


def rate(work: Callable[[], float], steps: int, tolerance: float) -> float:
    """Steps per second on the paper's example. `work` returns its mean, which must be within `tolerance`."""
    assert abs(float(work()) - EXACT_MEAN) < tolerance, "a peer sampled the wrong density"
    return CHAINS * steps / best_seconds(work, repeats=5)
