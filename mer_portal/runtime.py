"""How the interpreter is set for every process of the portal. It must run before NumPy is imported."""

import gc
import os


def tune() -> None:
    # Work is spread over processes. BLAS threads only spin against them, and can hang after a fork.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Django, SciPy and CVXPY load many lasting objects, which the default would scan again and again.
    gc.set_threshold(50_000, 20, 20)
