"""Settings for every test process."""

import os

# The tests run side by side, and BLAS's waiting threads would take each other's cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
