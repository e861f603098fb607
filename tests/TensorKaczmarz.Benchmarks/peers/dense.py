"""Usage: dense.py WORK A.npy [B.npy [ETA]]

Times what a NumPy user would run for one kind of work: solve, tgdbek, svd, gram or product.
Prints a JSON object with the best time in seconds of each route, transforms included.
"""

import json
import sys
import time

import numpy as np
import scipy.linalg
import tproduct
from scipy.linalg import blas

BUDGET_SECONDS = 1.0


def best_time(run):
    times, started = [], time.perf_counter()
    while len(times) < 2 or time.perf_counter() - started < BUDGET_SECONDS:
        before = time.perf_counter()
        run()
        times.append(time.perf_counter() - before)
    return min(times)


def checked_times(routes, expected, as_answer=lambda result: result):
    for name, run in routes.items():
        if tproduct.relative_error(as_answer(run()), expected) > 1e-8:
            raise SystemExit(f"the route '{name}' gives a wrong answer")
    return {name: best_time(run) for name, run in routes.items()}


def tuned_spectrum(tensor):
    """The Fourier slices by one matrix product, which beats NumPy's FFT on short tubes. Real slices stay real."""
    rows, columns, depth = tensor.shape
    if depth > 128:
        slices = tproduct.to_spectrum(tensor)
        return [s.real.copy() if 2 * f % depth == 0 else s for f, s in enumerate(slices)]

    waves = np.fft.rfft(np.eye(depth), axis=0)
    planes = np.vstack([waves.real, waves.imag[1 : (depth + 1) // 2]]) @ tensor.reshape(-1, depth).T
    planes = planes.reshape(depth, rows, columns)

    def slice_at(f):
        if 2 * f % depth == 0:
            return planes[f]
        joined = np.empty((rows, columns), complex)
        joined.real, joined.imag = planes[f], planes[len(waves) + f - 1]
        return joined

    return [slice_at(f) for f in range(len(waves))]


def upper_gram(x):
    return blas.zherk(1.0, x.T).conj() if np.iscomplexobj(x) else blas.dsyrk(1.0, x.T)


def solve(a, b):
    def normal_equations(x, y):
        factor = scipy.linalg.cho_factor(upper_gram(x), check_finite=False)
        return scipy.linalg.cho_solve(factor, (y.conj().T @ x).conj().T, check_finite=False)

    def lstsq(x, y):
        return np.linalg.lstsq(x, y, rcond=None)[0]

    def by_slices(spectrum, method):
        return tproduct.from_spectrum(np.stack(list(map(method, spectrum(a), spectrum(b)))), a.shape[2])

    routes = {
        "plain": lambda: by_slices(tproduct.to_spectrum, normal_equations),
        "tuned": lambda: by_slices(tuned_spectrum, normal_equations),
    }
    return checked_times(routes, by_slices(tuned_spectrum, lstsq))


def tgdbek(a, b, eta):
    reference = tproduct.least_squares(a, b)
    return {"plain": best_time(lambda: tproduct.solve("tgdbek", a, b, reference, eta=float(eta)))}


def svd(a):
    def by_slices(spectrum):
        u, s, vh = map(np.stack, zip(*(np.linalg.svd(x, full_matrices=False) for x in spectrum(a))))
        tubes = np.fft.irfft(s, a.shape[2], axis=0).T
        return tproduct.from_spectrum(u, a.shape[2]), tubes, tproduct.from_spectrum(tproduct.adjoint(vh), a.shape[2])

    def rebuilt(factors):
        u, tubes, v = factors
        scaled = tproduct.to_spectrum(u) * np.fft.rfft(tubes).T[:, None, :]
        return tproduct.from_spectrum(scaled @ tproduct.adjoint(tproduct.to_spectrum(v)), a.shape[2])

    routes = {"plain": lambda: by_slices(tproduct.to_spectrum), "tuned": lambda: by_slices(tuned_spectrum)}
    return checked_times(routes, a, rebuilt)


def gram(a):
    def plain():
        slices = tproduct.to_spectrum(a)
        return tproduct.from_spectrum(np.stack([x.conj().T @ x for x in slices]), a.shape[2])

    def tuned():
        halves = [upper_gram(x) for x in tuned_spectrum(a)]
        return tproduct.from_spectrum(np.stack([g + np.triu(g, 1).conj().T for g in halves]), a.shape[2])

    return checked_times({"plain": plain, "tuned": tuned}, plain())


def product(a, b):
    def by_slices(spectrum):
        return tproduct.from_spectrum(np.stack(list(map(np.matmul, spectrum(a), spectrum(b)))), a.shape[2])

    routes = {"plain": lambda: by_slices(tproduct.to_spectrum), "tuned": lambda: by_slices(tuned_spectrum)}
    return checked_times(routes, tproduct.product(a, b))


if __name__ == "__main__":
    work = {"solve": solve, "tgdbek": tgdbek, "svd": svd, "gram": gram, "product": product}[sys.argv[1]]
    arguments = [np.load(text) if text.endswith(".npy") else text for text in sys.argv[2:]]
    print(json.dumps(work(*arguments)))
