"""A noisy sweep on one single-threaded worker and on two, start-up included."""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", RAYON_NUM_THREADS="1")

from common import header, row, timed

from grover_qiskit import sweep


def main():
    def run(workers):
        return timed(
            lambda: sweep(qubits=6, sample=32, iterations=range(1, 6), backend="fake_kingston", workers=workers, seed=1)
        )

    (one, first), (two, second) = run(1), run(2)
    assert first.points == second.points
    header("Points", "One worker (s)", "Two (s)", "Ratio")
    row(len(first.points), f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}")


if __name__ == "__main__":
    main()
