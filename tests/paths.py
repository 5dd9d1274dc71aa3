"""Where the tests' data are."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"
_PUBLIC = Path(os.environ.get("FIELDLIFE_TEST_DATA", ROOT.parent / "shared" / "data"))


def public_data(name):
    """A public data set, which is not kept in the project. Skips the test where it is absent."""
    path = _PUBLIC / name
    if not path.exists():
        pytest.skip(f"{path} is absent; FIELDLIFE_TEST_DATA names the folder of public data sets")
    return path
