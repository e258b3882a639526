"""A light, stiff cantilever that holds 99 times in 100, despite scatter in its size, its steel and its load.

Run it, or open it in the dashboard: probdom --problem examples/beam_design.py
"""

import numpy as np
from numpy.typing import NDArray

import probdom

LENGTH = 2000  # mm
DENSITY = 7.85e-6  # kg/mm³


def tube(x: NDArray[np.float64], rng: np.random.Generator) -> NDArray[np.float64]:
    """Mass, stiffness and excess stress of rectangular tubes; a row of x is width, height and wall."""
    count = len(x)
    width, height, wall = (x + rng.normal(0, [0.3, 0.3, 0.1], x.shape)).T
    modulus = rng.normal(210_000, 6000, count)  # N/mm²
    strength = rng.normal(355, 20, count)  # N/mm²
    load = rng.gumbel(2000, 200, count)  # N, at the tip

    inner_width, inner_height = width - 2 * wall, height - 2 * wall
    inertia = (width * height**3 - inner_width * inner_height**3) / 12
    mass = DENSITY * LENGTH * (width * height - inner_width * inner_height)
    stiffness = 3 * modulus * inertia / LENGTH**3
    stress = load * LENGTH * (height / 2) / inertia
    # The constraint follows the objectives, and holds where it is at most 0.
    return np.column_stack([mass, stiffness, stress - strength])


beam = probdom.Problem(
    tube,
    lower=[30, 40, 2],
    upper=[100, 160, 8],
    vectorized=True,
    maximize=[False, True],
    objective_names=["mass in kg", "stiffness in N/mm"],
    variable_names=["width in mm", "height in mm", "wall in mm"],
    constraints=["stress"],
    reliability=0.99,
)

if __name__ == "__main__":
    run = probdom.search(beam, budget=50_000, seed=1)
    print(run.to_frame().sort_values("mass in kg").round(3).to_string(index=False))
