"""Runs OpenMM's LangevinMiddleIntegrator, and prints the means of x² and v² with their standard errors as JSON.

Arguments: a potential in x, the friction and the step. Each coordinate of each particle is one chain. In OpenMM's units
(nm, ps, amu and kJ/mol), the mass and kT are 1.
"""

import json
import sys

import numpy as np
import openmm
from openmm import unit

PARTICLES = 1000
BURN_IN = 500
SAMPLES = 4000
STEPS_BETWEEN = 5

potential, gamma, h = sys.argv[1], float(sys.argv[2]), float(sys.argv[3])
system = openmm.System()
force = openmm.CustomExternalForce("+".join(f"({potential.replace('x', axis)})" for axis in "xyz"))
for _ in range(PARTICLES):
    force.addParticle(system.addParticle(1.0))
system.addForce(force)

temperature = unit.kilojoule_per_mole / unit.MOLAR_GAS_CONSTANT_R
integrator = openmm.LangevinMiddleIntegrator(temperature, gamma, h)
integrator.setRandomNumberSeed(1)
context = openmm.Context(system, integrator, openmm.Platform.getPlatformByName("Reference"))
context.setPositions(np.zeros((PARTICLES, 3)))
integrator.step(BURN_IN)

sums = {"x^2": np.zeros((PARTICLES, 3)), "v^2": np.zeros((PARTICLES, 3))}
for _ in range(SAMPLES):
    integrator.step(STEPS_BETWEEN)
    state = context.getState(getPositions=True, getVelocities=True)
    sums["x^2"] += state.getPositions(asNumpy=True).value_in_unit(unit.nanometer) ** 2
    sums["v^2"] += state.getVelocities(asNumpy=True).value_in_unit(unit.nanometer / unit.picosecond) ** 2


def mean_and_error(total: np.ndarray) -> list[float]:
    means = total / SAMPLES
    return [means.mean(), means.std(ddof=1) / np.sqrt(means.size)]


print(json.dumps({name: mean_and_error(total) for name, total in sums.items()}))
