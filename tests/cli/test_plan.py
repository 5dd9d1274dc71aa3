"""`fieldlife plan`."""

import json

import pytest
from pytest import approx

from pipeline.cli.arguments import main
from tests.homes import fieldlife

STUDY = "study --units 12 --duration 100 --inspections 4 --shape 2 --scale 200 --runs 100"
NDG = "ndg --exposure 6 --rated-life 60 --design-reliability 0.9 --level 0.8"
STAGE = "stage 85C 105C 125C --units 10 --duration 1000"


@pytest.fixture
def plan(monkeypatch, capsys, tmp_path):
    def run(arguments, expect=0):
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr("sys.argv", ["fieldlife", "plan", *arguments.split(), "--home", "nowhere"])
        with pytest.raises(SystemExit) as ended:
            main()
        assert ended.value.code == expect
        return capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("arguments", "said", "key", "value"),
    [
        ("trials --reliability 0.92 --error 0.5 --level 0.8", "78 trials", "trials", 78),
        ("failures --error 0.25 --mtbf 580 --level 0.8", "3,480", "total_time", 3480),
        ("evaluate --trials 80 --failures 6 --level 0.8", "0.8887", "estimate", 0.925),
        ("evaluate --time 3480 --failures 6 --to-failure --level 0.8", "440.2", "estimate", 580),
        ("accept --reliability 0.999 0.9", "22 trials", "accept_up_to", 0),
        ("accept --mtbf 100000 1000", "2,303", "total_time", approx(2302.585)),
        (NDG, "0.6210", "ndg", approx(0.621018, abs=1e-6)),
        ("exposure --target 0.9 --rated-life 1", "21.86", "ndg", None),
        (f"{STAGE} --probe 105C --failed 2", "Start 125C with 5 units", "check_at", 250),
        (f"{STUDY} --no-chart", "Recommended: interval_weibayes", "runs", 100),
    ],
)
def test_words_and_json(plan, tmp_path, arguments, said, key, value):
    assert said in plan(arguments).out
    assert json.loads(plan(f"{arguments} --json").out)[key] == value
    assert list(tmp_path.iterdir()) == []


def test_the_study_shows_progress_and_draws(plan, tmp_path):
    assert "100 of 100" in plan(f"{STUDY} --chart study.svg").err
    assert (tmp_path / "study.svg").stat().st_size


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        ("trials --reliability 92 --error 0.5", "such as 0.9"),
        ("trials --reliability 0.9 --error nan", "such as 0.5"),
        ("accept", "either"),
        ("accept --mtbf 1000 2000", "comes first"),
        ("accept --mtbf 1001 1000", "apart"),
        ("evaluate --trials 5 --failures 6", "above --trials"),
        ("evaluate --time 5 --failures 0 --to-failure", "at least one failure"),
        (f"{STUDY} --chart missing/study.png", "folder that exists"),
        (f"{STAGE} --probe 95C --failed 1", "one of 85C"),
        (f"{STAGE} --probe 105C --failed 6", "5 units"),
    ],
)
def test_wrong_arguments(plan, arguments, advice):
    assert advice in plan(arguments, expect=2).err


def test_the_help_imports_no_estimator():
    assert "numpy" not in fieldlife("plan", "--help", env={"PYTHONPROFILEIMPORTTIME": "1"})
