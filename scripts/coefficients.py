"""Derives the polynomial coefficients of src/simd/elementary.rs, and checks the committed ones.

Each polynomial interpolates its function at Chebyshev nodes. The fits reproduce every committed coefficient to the
last bit, the sine's c after the rounding described at `SINE_ROUNDED_DOWN`.

Prints each fit. Exits with status 1 if a committed coefficient differs from its fit, or if a committed
polynomial misses the error bound that its doc comment states. Errors are those of the polynomial in exact
arithmetic; the Rust tests measure the rounding of its evaluation. Needs mpmath.
"""

import math
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from mpmath import mp, mpf

mp.dps = 60

SOURCE = Path(__file__).resolve().parent.parent / "src" / "simd" / "elementary.rs"
# An error curve has about a dozen extremes, so this many points find each to about four digits.
GRID_POINTS = 2001
# Units in the last place by which the sine's c is lowered, so that no computed sine exceeds 1.
SINE_ROUNDED_DOWN = 2

Function = Callable[[mpf], mpf]


@dataclass(frozen=True)
class Approximation:
    """A polynomial of elementary.rs, and the function that it stands for."""

    # The Rust arrays that hold the coefficients, in order. The first one's doc comment states the bound.
    arrays: tuple[str, ...]
    function: Function
    # The arguments that range reduction can give.
    domain: tuple[mpf, mpf]
    fit: Callable[[], list[float]]
    evaluate: Callable[[list[float], mpf], mpf]


def sine_quotient(z: mpf) -> mpf:
    """sin(πr)/r at z = r²."""
    return mp.pi * mp.sincpi(mp.sqrt(z))


def exp_remainder(r: mpf) -> mpf:
    """(eʳ − 1 − r)/r², as a series that does not cancel near 0."""
    return mp.hyp1f1(1, 3, r) / 2


def log_remainder(z_squared: mpf) -> mpf:
    """(2 artanh z / z − 2)/z², as a series that does not cancel near 0."""
    return 2 * mp.hyp2f1(1, 1.5, 2.5, z_squared) / 3


def fit_sine() -> list[float]:
    """[a₁, b₁, a₂, b₂, a₃, b₃, c, d] of (z² + a₁z + b₁)(z² + a₂z + b₂)(z² + a₃z + b₃)(c + dz)."""
    polynomial = mp.chebyfit(sine_quotient, [0, 0.25], 8)
    roots = mp.polyroots(polynomial, maxsteps=500, extraprec=200)
    real_roots = sorted(root.real for root in roots if root.imag == 0)
    complex_roots = sorted((root for root in roots if root.imag > 0), key=abs)
    # The root near z = 1, where the sine itself vanishes, makes the linear factor.
    first, second, third = real_roots

    coefficients = []
    for root in complex_roots:
        coefficients += [float(-2 * root.real), float(abs(root) ** 2)]
    coefficients += [float(-(second + third)), float(second * third)]
    d = polynomial[0]
    c = float(-d * first)
    for _ in range(SINE_ROUNDED_DOWN):
        c = math.nextafter(c, 0)
    return [*coefficients, c, float(d)]


def fit_powers(function: Function, interval: list[mpf], count: int) -> list[float]:
    """The interpolant's coefficients, from the constant term up."""
    return [float(coefficient) for coefficient in reversed(mp.chebyfit(function, interval, count))]


def fit_exp() -> list[float]:
    # The interval is a little wider than the domain. Being lopsided, it has no node at r = 0.
    reach = mp.log(2) / 2
    return fit_powers(exp_remainder, [-reach * mpf("1.0001"), reach * mpf("1.00011")], 11)


def fit_log() -> list[float]:
    # 0.1716 is 3 − 2√2, rounded up.
    return fit_powers(log_remainder, [0, mpf("0.1716") ** 2], 8)


def evaluate_powers(coefficients: list[float], x: mpf) -> mpf:
    return mp.polyval(coefficients[::-1], x)


def evaluate_factors(coefficients: list[float], z: mpf) -> mpf:
    a1, b1, a2, b2, a3, b3, c, d = coefficients
    return (z * z + a1 * z + b1) * (z * z + a2 * z + b2) * (z * z + a3 * z + b3) * (c + d * z)


APPROXIMATIONS = [
    Approximation(("SIN_HALF_TURNS",), sine_quotient, (mpf(0), mpf(0.25)), fit_sine, evaluate_factors),
    Approximation(("EXP", "EXP_TAIL"), exp_remainder, (-mp.log(2) / 2, mp.log(2) / 2), fit_exp, evaluate_powers),
    Approximation(("LOG",), log_remainder, (mpf(0), (3 - 2 * mp.sqrt(2)) ** 2), fit_log, evaluate_powers),
]


def find(pattern: str, source: str, what: str) -> str:
    match = re.search(pattern, source)
    if match is None:
        sys.exit(f"{SOURCE.name} has no {what}")
    return match[1]


def committed_array(source: str, name: str) -> list[float]:
    numbers = find(rf"const {name}: \[f64; \d+\] = \[([^\]]*)\]", source, f"array {name}")
    return [float(number) for number in numbers.split(",") if number.strip()]


def stated_bound(source: str, name: str) -> float:
    pattern = rf"Relative error below (\S+)\.\n(?:pub )?const {name}:"
    return float(find(pattern, source, f"error bound for {name}"))


def largest_relative_error(approximation: Approximation, coefficients: list[float]) -> float:
    grid = mp.linspace(*approximation.domain, GRID_POINTS)
    return float(max(abs(approximation.evaluate(coefficients, x) / approximation.function(x) - 1) for x in grid))


def check(approximation: Approximation, source: str) -> bool:
    """Prints the fit and how the committed coefficients compare, and returns whether they pass."""
    name = approximation.arrays[0]
    committed = [number for array in approximation.arrays for number in committed_array(source, array)]
    fitted = approximation.fit()
    error = largest_relative_error(approximation, committed)
    bound = stated_bound(source, name)

    print(f"{' and '.join(approximation.arrays)} = {fitted}")
    print(f"  committed coefficients: {'the same' if committed == fitted else 'DIFFERENT'}")
    print(f"  their relative error: {error:.2e}, {'within' if error < bound else 'BEYOND'} the bound of {bound:g}")
    return committed == fitted and error < bound


def main() -> int:
    source = SOURCE.read_text(encoding="utf-8")
    passes = [check(approximation, source) for approximation in APPROXIMATIONS]
    return 0 if all(passes) else 1


if __name__ == "__main__":
    sys.exit(main())
