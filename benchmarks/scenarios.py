"""The time to answer each question, and to simulate futures, beside scripts that do the least.

python -m benchmarks.scenarios
"""

import os
import random
import time
from collections.abc import Callable
from functools import partial
from statistics import median

import numpy as np
from scipy.optimize import brentq

from benchmarks.folders import EXAMPLES, population_of
from modelling.published import gauvin_reed, rockwell

RUNS = 15
FUTURES, YEARS = 10_000, 30
GEESE = gauvin_reed.GREATER_SNOW_GOOSE_1984


def milliseconds(work: Callable[[], object]) -> float:
    """Return the median processor time of `work`, which load disturbs less than the clock."""
    times = []
    for _ in range(RUNS):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return 1000 * median(times)


def cut_by_script() -> float:
    """Find one of the four cuts of the question `change`, with no checks, tables or curves."""
    entries = rockwell.MID_CONTINENT.life_table.matrix
    return brentq(lambda cut: np.linalg.eigvals(entries * (1 - cut)).real.max() - 0.85, 0, 1)


def futures_by_loop() -> list[float]:
    """Simulate the futures in plain Python, and return only the last year's numbers."""
    draw, ends = random.Random(1).betavariate, []
    young, first, later = (share.beta for share in (GEESE.young, *GEESE.hunts))
    for _ in range(FUTURES):
        birds = GEESE.spring
        for _ in range(YEARS):
            birds *= GEESE.survival * (1 - draw(*first)) * (1 - draw(*later)) / (1 - draw(*young))
        ends.append(birds)
    return ends


def report() -> None:
    population = population_of(EXAMPLES / "mid-continent")
    from goosemgmt.assessments.services import assess
    from goosemgmt.core.charts import render_svg
    from goosemgmt.scenarios import presentation, services
    from goosemgmt.scenarios.definitions import Answer, Preset, Question
    from goosemgmt.scenarios.forms import QuestionForm
    from goosemgmt.scenarios.questions import QUESTIONS

    def answer(question: Question, start: Preset, **changes: int) -> Answer:
        """Answer a question as its page does, from checking the inputs to rounding the tables."""
        form = QuestionForm(question, services.preset_values(question, start) | changes, {})
        return presentation.answer_context(services.answer_question(question, form))["answer"]

    record = assess(population)
    print(f"Milliseconds: median of {RUNS} runs on {os.cpu_count()} cores")
    print(f"  {'':18} {'paper':>7} {'assessment':>11} {'a chart':>8}")
    for slug, question in QUESTIONS.items():
        starts = services.available_presets(question, record)
        paper, own = (
            f"{milliseconds(partial(answer, question, starts[name])):.1f}" if name in starts else ""
            for name in ("paper", services.ASSESSMENT_PRESET)
        )
        layers = list(answer(question, starts["paper"]).charts[0].layers())
        print(
            f"  {slug:18} {paper:>7} {own:>11}"
            f" {milliseconds(partial(render_svg, layers, 'medium')):8.0f}"
        )
    print(f"  baseline: one cut by SciPy's root finder {milliseconds(cut_by_script):.1f}")

    print(f"{FUTURES:,} futures of {YEARS} years")
    futures = QUESTIONS["futures"]
    works = {
        "the whole answer": partial(
            answer, futures, futures.paper_presets["paper"], runs=FUTURES, years=YEARS
        ),
        "simulate alone": partial(gauvin_reed.simulate, GEESE, YEARS, FUTURES),
        "baseline: a loop": futures_by_loop,
    }
    for name, work in works.items():
        print(f"  {name:18} {milliseconds(work):7.0f}")


if __name__ == "__main__":
    report()
