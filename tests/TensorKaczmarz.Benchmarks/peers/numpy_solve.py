"""Usage: numpy_solve.py A.npy B.npy X.npy lstsq|normal

What a NumPy user would write in place of `tkz solve A B -o X`. The normal equations are the faster route, and the less safe.
"""

import sys

import numpy as np


def lstsq(a, b):
    return np.linalg.lstsq(a, b, rcond=None)[0]


def normal(a, b):
    adjoint = a.conj().T
    return np.linalg.solve(adjoint @ a, adjoint @ b)


solve = {"lstsq": lstsq, "normal": normal}[sys.argv[4]]
a, b = (np.load(path) for path in sys.argv[1:3])
left, right = (np.ascontiguousarray(np.fft.rfft(tensor).transpose(2, 0, 1)) for tensor in (a, b))
np.save(sys.argv[3], np.fft.irfft(np.dstack(list(map(solve, left, right))), a.shape[-1]))
