"""Fieldlife: field reliability from service centres' spreadsheets."""

import os

__version__ = "0.1.0"

# Our matrices are tiny, so further BLAS threads would only spin. It takes effect if NumPy is not loaded yet.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
