"""Lists the unifiers of a permutation problem from Python and by the command, in turns, and prints the ratio."""

import math
import subprocess
import sys
import time
from collections.abc import Callable

import slmo

SIZE = 8
ROUNDS = 5


def seconds(work: Callable[[], int]) -> float:
    start = time.perf_counter()
    if work() != math.factorial(SIZE):
        sys.exit("the number of unifiers is wrong")
    return time.perf_counter() - start


def main(command: str) -> None:
    left, right = (" & ".join(f"r({letter}{i})" for i in range(SIZE)) for letter in "XA")
    text = f"vars {', '.join(f'X{i}' for i in range(SIZE))}\n{left} = {right}\n"

    def by_command() -> int:
        done = subprocess.run(
            [command, "unify", "-", "--all", "--json"], input=text.encode(), capture_output=True, check=True
        )
        return done.stdout.count(b'"X0"')

    def as_terms() -> int:
        return len(list(slmo.Theory(text).unifiers()))

    def as_text() -> int:
        return len([{name: str(term) for name, term in own.items()} for own in slmo.Theory(text).unifiers()])

    ways = {"the command": by_command, "Python, as terms": as_terms, "Python, as text": as_text}
    rounds = [[seconds(way) for way in ways.values()] for _ in range(ROUNDS)]
    best = [min(times) for times in zip(*rounds, strict=True)]
    print(f"| permutations {SIZE} | time | against the command |\n|---|---|---|")
    for name, own in zip(ways, best, strict=True):
        print(f"| {name} | {own:.2f} s | {own / best[0]:.2f}× |")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "target/release/slmo")
