"""Print a digest of every ufunc's results, to compare builds, CPU levels and processes.

With the name of a floating-point state as its argument, it imports and calls in that state.
"""

import hashlib
import sys

import numpy as np

import fp_state

rng = np.random.default_rng(0)
W = np.r_[np.ldexp(rng.uniform(-1, 1, 3000), rng.integers(-30, 30, 3000)), 0, np.inf, 1e-310, 53.5]
B = np.r_[rng.uniform(0.1, 2, 3000), 0.1, np.nan, 1, 2]
S = np.column_stack([abs(W), W[::-1]]).view(complex)[:, 0]

with fp_state.changed(fp_state.STATES[sys.argv[1] if sys.argv[1:] else "default"]):
    import kwwspecial as kww

    digest = hashlib.sha256()
    for function in (getattr(kww, name) for name in kww.__all__):
        for b in (B, 0.7, 1.95) if isinstance(function, np.ufunc) else ():
            arguments = {1: (b,), 2: (W, b), 3: (W, b, 1)}[function.nin]
            digest.update(np.array(function(*arguments)).tobytes())
    for b in (B, 0.1, 0.7, 1.95):
        digest.update(kww.kwwl(S, b).tobytes())
print(digest.hexdigest())
