"""Usage: lasso.py A.npy B.npy X.npy

Fits scikit-learn's Lasso on bcirc(A), with the weight that brings it nearest to the true X.
Prints that relative error, and the best time in seconds of one fit with that weight.
"""

import sys
import timeit
import warnings

import numpy as np
from sklearn.linear_model import Lasso

warnings.simplefilter("ignore")
a, b, x = (np.load(path) for path in sys.argv[1:])
depth = a.shape[2]
matrix = np.asfortranarray(np.block([[a[:, :, (i - j) % depth] for j in range(depth)] for i in range(depth)]))
right, truth = b[:, 0, :].T.ravel(), x[:, 0, :].T.ravel()


def fit(weight):
    return Lasso(alpha=weight, fit_intercept=False).fit(matrix, right).coef_


def error(weight):
    return np.linalg.norm(fit(weight) - truth) / np.linalg.norm(truth)


largest = np.abs(matrix.T @ right).max() / len(right)
best = min(largest * np.geomspace(3e-4, 3e-2, 15), key=error)
print(error(best), min(timeit.repeat(lambda: fit(best), number=1, repeat=3)))
