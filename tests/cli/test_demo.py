"""The demo, from a wheel and outside the checkout."""

import os
import subprocess
import sys
import sysconfig
import tarfile
from datetime import date
from importlib.resources import files

import pytest

from pipeline.cli.demo import demo
from pipeline.demo.exports import write_inbox
from pipeline.demo.fleet import SPECS
from pipeline.errors import UsageError
from tests.homes import Case
from tests.paths import ROOT

END = date(2025, 5, 31)


def test_it_runs_from_a_wheel_built_from_the_source_distribution(tmp_path):
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with tarfile.open(next(tmp_path.glob("*.tar.gz"))) as sdist:
        assert [name.partition("/")[2] for name in sdist.getnames() if "/warehouse/" in name] == [
            "warehouse/fieldlife.example.toml"
        ]
    install = ["install", "--no-index", "--no-deps", "--target", tmp_path / "site", *tmp_path.glob("*.whl")]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True, capture_output=True)
    # -S keeps the editable install out of sight, and the path brings only its dependencies back.
    paths = os.pathsep.join([str(tmp_path / "site"), sysconfig.get_path("purelib")])
    done = subprocess.run(
        [sys.executable, "-S", tmp_path / "site/bin/fieldlife", "demo"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": paths},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    case = Case(tmp_path / "warehouse/demo")
    assert str(case.home.reports) in done.stdout
    reports = dict(case.published("select model, path from results.reports"))
    assert reports.keys() == {model for (model,) in case.published("select model from results.sources")}
    assert reports.keys() > {spec.model for spec in SPECS}
    assert all((case.home.root / path).exists() for path in reports.values())


def test_a_seed_gives_one_fleet_whose_laws_the_estimates_find(case, tmp_path):
    for inbox in (case.home.inbox, tmp_path / "again"):
        write_inbox(inbox, END, 1)
    for file in case.home.inbox.rglob("*.csv"):
        assert file.read_bytes() == (tmp_path / "again" / file.relative_to(case.home.inbox)).read_bytes()
    case.configure(files("pipeline.demo").joinpath("fieldlife.toml").read_text())
    case.build("results.corrected", "results.record_flaws", "clean.warnings")
    assert case.rows("select message from clean.warnings") == []
    for spec in (*SPECS[:2], SPECS[-1]):
        ((shape, lower),) = case.rows(
            "select shape, shape_lower from results.corrected where model = ?", spec.model
        )
        assert shape == pytest.approx(spec.shape, abs=1.5 * (shape - lower))
    assert case.rows("select model, kind from results.record_flaws where centre is null order by all") == [
        ("BP 3AG1", "design_change"),
        ("BP M30", "after_warranty"),
        ("BP M30", "shelf_time"),
        ("NEB 200", "shelf_time"),
    ]


def test_it_never_mixes_with_real_data(case):
    case.put("service/real.csv", "model,received,in_service,status\n")
    with pytest.raises(UsageError, match="holds other data"):
        demo(case.home, 1)
    assert [file.name for file in case.home.root.rglob("*.*")] == ["real.csv"]
