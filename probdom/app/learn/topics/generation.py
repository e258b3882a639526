"""One generation of NSGA-II, as Run shows it."""

from functools import lru_cache

import plotly.graph_objects as go

from probdom.app.learn.drawing import HEIGHT
from probdom.app.learn.topic import Link, Scene, Slider, Topic, evenly
from probdom.optimizers.base import Settings
from probdom.optimizers.nsga2.breeding import Breeding, replay_generation
from probdom.plot.generation import STAGES, generation_scene
from probdom.problems.registry import get_problem
from probdom.text import counted

NOISE, GENERATION = 10, 4
SETTINGS = Settings(population=10, n_samples=10)
# The pixels that this view's legend may add.
_LEGEND = 40
_OPTIONS = ("Yes", "No")
_NAMES = tuple(f"{place}. {title}" for place, title in enumerate(STAGES.values(), 1))


@lru_cache(maxsize=8)
def _breeding(seed: int) -> Breeding:
    return replay_generation(get_problem("UZDT1", noise=NOISE), "reduced", SETTINGS, seed, GENERATION)


def build(stage: int, seed: int) -> Scene:
    """One of the stages, counted from 1."""
    breeding, key = _breeding(seed), list(STAGES)[stage - 1]
    figure, sentence = generation_scene(breeding, key, HEIGHT - _LEGEND)
    lucky, unproven = breeding.mistakes()
    wronged = int((lucky | unproven).any(axis=1).sum())
    outcome = (
        f"Slide to the last stage: it marks {counted(wronged, 'such solution')}."
        if wronged
        else "Not this time, but draw again: it often happens."
    )
    run = {
        "problem": "UZDT1",
        "noise": NOISE,
        "operators": "reduced",
        "population": SETTINGS.population,
        "samples": SETTINGS.n_samples,
        "generations": GENERATION,
        "seed": seed,
    }
    view = {"view": "generation", "generation": GENERATION, "stage": key, "of": "reduced"}
    return Scene(
        go.Figure(figure),
        sentence,
        _OPTIONS[not wronged],
        f"{outcome} The optimizer sees only samples, so luck, or a draw at γ, can save the worse one. The "
        "survivors are the next generation's parents; over hundreds of generations their front creeps toward "
        "the *true front*, the best possible one.",
        f"""import probdom

problem = probdom.get_problem("UZDT1", noise={NOISE})
settings = dict(population={SETTINGS.population}, n_samples={SETTINGS.n_samples}, seed={seed})
run = probdom.optimize(problem, generations={GENERATION}, **settings)
print(len(run.x))  # the survivors of rank 0""",
        (int((breeding.selection.ranks[breeding.survives] == 0).sum()),),
        (Link("Run", "This generation on Run", run | view),),
    )


TOPIC = Topic(
    "generation",
    "One generation of NSGA-II",
    "In each generation, NSGA-II breeds children from parents and keeps the best ranks, well spread.",
    "*NSGA-II*, the non-dominated sorting genetic algorithm, searches for a good front by breeding. In one "
    "round, a *generation*, parents mix their variables into children, each child is sampled, and all are "
    "ranked by dominance. The better half survives; within a rank, the most *crowded* are dropped. Slide "
    "through one, on a test problem with the objectives f1 and f2.",
    "Will this generation drop a solution that is truly better than one of the survivors?",
    _OPTIONS,
    (Slider("stage", "Stage", "One generation in slow motion.", 1, evenly(1, len(STAGES)), _NAMES),),
    build,
    r"\text{keep the better rank; within a rank, the larger crowding distance } "
    r"\sum_k \frac{f_k^{\text{next}} - f_k^{\text{previous}}}{f_k^{\max} - f_k^{\min}}",
    random=True,
)
