"""Fieldlife estimates field reliability from service centres' spreadsheets."""

import os

__version__ = "0.1.0"

# Our matrices are tiny, so further BLAS threads would only spin. It takes effect if NumPy is not loaded yet.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Polars would hand freed memory back within half a second, and page it in again for the next file.
os.environ.setdefault("_RJEM_MALLOC_CONF", "dirty_decay_ms:5000")
