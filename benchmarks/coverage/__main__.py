"""`python -m benchmarks.coverage [--runs N] [WORD …]` repeats all experiments, or those with a word in their name."""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from benchmarks.coverage import told, unstated_noise, with_shared_errors
from benchmarks.coverage.judging import Experiment, Tally, repeated

EXPERIMENTS = [*unstated_noise.EXPERIMENTS, *with_shared_errors.EXPERIMENTS, *told.EXPERIMENTS]


def line(experiment: Experiment, tally: Tally) -> str:
    remedy = ", ".join(f'`{name}="{choice}"`' for name, choice in experiment.remedy.items())
    cells = [
        experiment.title + ("" if tally.holds(experiment) else " (**fails**)"),
        *(f"{100 * share:.0f}" for share in (tally.covers, tally.warns, tally.misleads)),
        "" if tally.error is None else f"{tally.error:.2f}",
        "" if tally.mended is None else f"{remedy}: {100 * tally.mended:.0f}",
    ]
    return f"| {' | '.join(cells)} |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--runs", type=int, default=1000)
    given = parser.parse_args()
    chosen = [each for each in EXPERIMENTS if not given.words or any(word in each.name for word in given.words)]
    print("| experiment | covers | warns | misleads | error | covers with |\n|---|---|---|---|---|---|")
    failed = 0
    with ProcessPoolExecutor() as pool:
        for experiment, tally in zip(chosen, pool.map(partial(repeated, runs=given.runs), chosen), strict=True):
            print(line(experiment, tally), flush=True)
            failed += not tally.holds(experiment)
    return int(failed > 0)


if __name__ == "__main__":
    raise SystemExit(main())
