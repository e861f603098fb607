"""Usage: sparse.py generate FOLDER | convert FOLDER A.mtx B.mtx | lsqr FOLDER

`generate` makes a system of 200,000 x 20,000 x 8, with eight non-zeros in each horizontal slice, four right-hand sides and
1% noise. `convert` takes a published one. Each leaves A.mtx, A.npz, B.npy and the solution X.npy in the folder.
`lsqr` times SciPy's LSQR on each Fourier slice, without the files, and prints its seconds and its error as JSON.
"""

import json
import shutil
import sys
import time
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse
import scipy.sparse.linalg
import tproduct

ROWS, COLUMNS, DEPTH, PER_ROW, SIDES = 200_000, 20_000, 8, 8, 4
TOLERANCE = 1e-8
BUDGET_SECONDS = 1.0


def spectrum(a, depth):
    """The Fourier slices of a tensor whose frontal slices lie side by side."""
    entries, columns = a.tocoo(), a.shape[1] // depth
    for frequency in range(depth // 2 + 1):
        values = entries.data * np.exp(-2j * np.pi * frequency * (entries.col // columns) / depth)
        values = values.real if 2 * frequency % depth == 0 else values
        yield scipy.sparse.csr_matrix((values, (entries.row, entries.col % columns)), (a.shape[0], columns))


def solve(a, b, tolerance):
    def solve_slice(matrix, right):
        # Calling the two products directly spares the checks that a plain sparse matrix would go through.
        adjoint = matrix.conj().T
        operator = scipy.sparse.linalg.LinearOperator(matrix.shape, matrix.dot, adjoint.dot, dtype=matrix.dtype)
        sides = np.ascontiguousarray(right.T if np.iscomplexobj(matrix) else right.real.T)
        options = {"atol": tolerance, "btol": tolerance, "iter_lim": 100_000}
        return np.stack([scipy.sparse.linalg.lsqr(operator, side, **options)[0] for side in sides], axis=1)

    depth = b.shape[2]
    return tproduct.from_spectrum(np.stack(list(map(solve_slice, spectrum(a, depth), tproduct.to_spectrum(b)))), depth)


def save(folder, a, b):
    scipy.sparse.save_npz(folder / "A.npz", a, compressed=False)
    np.save(folder / "B.npy", b)
    np.save(folder / "X.npy", solve(a, b, 1e-14))


def generate(folder):
    rng = np.random.default_rng(1)
    where = np.repeat(np.arange(ROWS), PER_ROW), rng.integers(COLUMNS * DEPTH, size=ROWS * PER_ROW)
    a = scipy.sparse.csr_matrix((rng.standard_normal(ROWS * PER_ROW), where), (ROWS, COLUMNS * DEPTH))
    x = tproduct.to_spectrum(rng.standard_normal((COLUMNS, SIDES, DEPTH)))
    clean = tproduct.from_spectrum(np.stack([s @ v for s, v in zip(spectrum(a, DEPTH), x)]), DEPTH)
    save(folder, a, tproduct.add_noise(clean, 0.01, rng))

    entries = a.tocoo()
    header = f"%%MatrixMarket matrix coordinate real general\n{a.shape[0]} {a.shape[1]} {a.nnz}"
    table = np.c_[entries.row + 1, entries.col + 1, entries.data]
    np.savetxt(folder / "A.mtx", table, "%d %d %.17g", header=header, comments="")


def convert(folder, a_path, b_path):
    shutil.copyfile(a_path, folder / "A.mtx")
    save(folder, scipy.io.mmread(a_path).tocsr(), np.asarray(scipy.io.mmread(b_path))[:, :, None])


def lsqr(folder):
    a, b = scipy.sparse.load_npz(folder / "A.npz"), np.load(folder / "B.npy")
    times = []
    while len(times) < 2 or sum(times) < BUDGET_SECONDS:
        started = time.perf_counter()
        x = solve(a, b, TOLERANCE)
        times.append(time.perf_counter() - started)
    print(json.dumps({"seconds": min(times), "error": tproduct.relative_error(x, np.load(folder / "X.npy"))}))


if __name__ == "__main__":
    {"generate": generate, "convert": convert, "lsqr": lsqr}[sys.argv[1]](Path(sys.argv[2]), *sys.argv[3:])
