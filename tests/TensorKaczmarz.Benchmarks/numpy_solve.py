"""What a NumPy user would write in place of `tkz solve A B -o X`: python3 numpy_solve.py A B X"""

import sys

import numpy as np

a, b = (np.load(path) for path in sys.argv[1:3])
left, right = np.fft.rfft(a), np.fft.rfft(b)
slices = [np.linalg.lstsq(left[..., f], right[..., f], rcond=None)[0] for f in range(left.shape[-1])]
np.save(sys.argv[3], np.fft.irfft(np.dstack(slices), a.shape[-1]))
