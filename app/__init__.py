"""The sirdash dashboard and command line. Only the command line and the routes are public."""

import os

# Our matrices are tiny, and BLAS's idle threads would spin on the cores that the workers need.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
