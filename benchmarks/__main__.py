"""`python -m benchmarks [WORD …]` runs all work, or that whose name has one of the words, and prints a table."""

import sys

import unsicher as us
from benchmarks import arrays, data, distributions, fits, scalars, starts, together
from benchmarks.harness import Row


def line(row: Row) -> str:
    target = "" if row.target is None else f"{row.target:.3g}" + (", missed" if row.ratio > row.target else "")
    return f"| {row.work} | {row.ours} | {row.against} | {row.ratio:.2g} | {target} |".replace("e+0", "e")


def main(words: list[str]) -> None:
    print("Compiled." if us.compiled else "Uncompiled.", end="\n\n")
    print("| work | unsicher | against | ratio | target |\n|---|---|---|---|---|")
    for module in (scalars, arrays, fits, starts, together, distributions, data):
        for benchmark in module.benchmarks():
            if not words or any(word in f"{module.__name__} {benchmark.name}" for word in words):
                for number, row in enumerate(benchmark.rows()):
                    print(line(row._replace(work="") if number else row), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
