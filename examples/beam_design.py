"""A light, stiff cantilever, despite scatter in its size, its steel and its load.

Run it, or open it in the dashboard: probdom --problem examples/beam_design.py
"""

import numpy as np
from numpy.typing import NDArray

import probdom

LENGTH = 2000  # mm
DENSITY = 7.85e-6  # kg/mm³


def tube(x: NDArray[np.float64], rng: np.random.Generator) -> NDArray[np.float64]:
    """Mass and stiffness of rectangular tubes; each row of x is width, height and wall in mm."""
    count = len(x)
    width, height, wall = (x + rng.normal(0, [0.3, 0.3, 0.1], x.shape)).T
    modulus = rng.normal(210_000, 6000, count)  # N/mm²
    strength = rng.normal(355, 20, count)  # N/mm²
    load = rng.gumbel(2000, 200, count)  # N, at the tip

    inner_width, inner_height = width - 2 * wall, height - 2 * wall
    inertia = (width * height**3 - inner_width * inner_height**3) / 12
    mass = DENSITY * LENGTH * (width * height - inner_width * inner_height)
    stiffness = 3 * modulus * inertia / LENGTH**3
    # A tube that yields is worth nothing; an infinite value says so without an arbitrary penalty.
    yields = load * LENGTH * (height / 2) / inertia > strength
    return np.where(yields[:, None], [np.inf, -np.inf], np.column_stack([mass, stiffness]))


beam = probdom.Problem(
    tube,
    lower=[30, 40, 2],
    upper=[100, 160, 8],
    vectorized=True,
    maximize=[False, True],
    objective_names=["mass in kg", "stiffness in N/mm"],
)

if __name__ == "__main__":
    run = probdom.optimize(beam, generations=60, seed=1)
    for x, (mass, stiffness) in sorted(
        zip(run.x.round(1).tolist(), run.means.tolist(), strict=True), key=lambda row: row[1]
    ):
        print(f"{x[0]:5} × {x[1]:5} × {x[2]:3} mm: {mass:5.1f} kg, {stiffness:5.0f} N/mm")
