import re
import subprocess
import sys

import numpy as np
import pytest

from pipeline import design
from pipeline.design import PART_FIELDS, DesignError, Part, parse_system_model
from pipeline.design.handbook import families
from tests.design.models import system
from tests.paths import ROOT

MANUAL = (ROOT / "docs/design.md").read_text()
EXAMPLE = "\n".join(re.findall(r"(?s)```toml\n(.*?)```", MANUAL))
PARTS = [Part(name, rate=5, module=name) for name in ("power", "pump", "sensor", "display", "lamp")]


def study(model):
    prediction = design.predict(PARTS, model.conditions, model.derating)
    assert 0 <= design.system_reliability(prediction.modules, 43830, model.diagram).reliability <= 1
    if model.cascade:
        assert 0 <= design.task_success(model.cascade, prediction.modules).success[-1].value <= 1
    if model.cost:
        assert np.isfinite(design.cheapest(model.cost).whole.cost)
    if model.region:
        design.allowed_region(prediction, model.region)
    if model.maintenance:
        assert np.isfinite(design.simulate_maintenance(model.maintenance.model_copy(update={"runs": 100})).sd)


def test_the_manual_is_complete_and_its_examples_work():
    study(system(EXAMPLE))
    assert [name for name in (*PART_FIELDS, *families()) if f"`{name}`" not in MANUAL] == []


def test_the_model_is_named_or_the_stem():
    assert parse_system_model(b"", "BP 1").model == "BP 1"
    assert parse_system_model('model = "Б2"\ndiagram = 1'.encode("utf-16"), "BP 1").model == "Б2"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[diagarm]", "diagarm: unknown key. Did you mean diagram?"),
        (
            "[diagram]\nseries = ['a']\nblocks.a.paralel = ['b']",
            "blocks.a.paralel: unknown key. Did you mean parallel?",
        ),
        ("[diagram]\nrate = nan", "diagram.rate: must be a finite number"),
        ("[diagram]\nparallel = ['a']\ncopies = 1000000000000", "less than or equal to 200"),
        ("[diagram]\nparallel = ['a']\nswitch = 0.9", "switch means nothing beside parallel"),
        ("[diagram]\nk_of_n = ['a', 'b']\nneed = 3", "only 2 units"),
        ("[diagram]\nnetwork = [" + "['in', 'out', 'a']," * 21 + "]", "at most 20 entries"),
        ("[conditions]\nenvironment = 'ground bening'", 'Did you mean "ground benign"'),
        ("[conditions.families.diode]\nconstrution = 'bonded'", 'Did you mean "construction"'),
        ("[derating.families]\nresistr = 0.5", 'Did you mean "resistor"'),
        ("[cost.diagram]", "belongs at the top level"),
        ("[diagram\n", "line 1"),
        pytest.param("a = " + "[" * 5000, "nested too deeply", id="brackets"),
        pytest.param("a" + ".a" * 5000 + " = 1", "line 1: this line is too long", id="dots"),
        pytest.param("model = " + "9" * 5000, "digits", id="digits"),
        pytest.param("[diagram]\nrate = 0x" + "f" * 5000, "too large", id="hexadecimal"),
    ],
)
def test_a_mistake_that_rules_out_the_estimate(text, words):
    file = parse_system_model(text.encode(), "stem")
    assert file.system is None
    assert words in "\n".join(map(str, file.problems))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[cost]\ntarget = 0.9\nsuccess = 0.9", "cost.exponent: is needed"),
        (
            "[maintenance.operations]\na = { hours = 1, after = ['b'] }\nb = { hours = 1, after = ['a'] }",
            "a → b → a",
        ),
        ("[maintenance.operations]\nopen = { hours = 1, after = ['opne'] }", 'Did you mean "open"'),
        ("[maintenance.operations]\na = { hours = 99, faults_per_hour = 1, repair_hours = 1 }", "400 faults"),
        ("[[cascade.links]]\nlaods = 'a'", "cascade.links[1].laods: unknown key. Did you mean loads?"),
        ("[region]\nrate_limit = 1\nload = [2, 1]", "the lower first"),
    ],
)
def test_a_mistake_that_costs_only_its_table(text, words):
    file = parse_system_model(f"[diagram]\nrate = 1\n{text}".encode(), "stem")
    assert file.system == system("[diagram]\nrate = 1")
    assert words in "\n".join(map(str, file.problems))


def test_no_value_gives_a_traceback():
    random = np.random.default_rng(3)
    values = list(re.finditer(r'(?<== )(?:[\d.]+|"[^"]*"|\[[^\[\]]*\])', EXAMPLE))
    odd = ["0", "-1", "1", "1e12", "1e-300", "nan", "true", '""', '"pump"', "[]", "[[]]", "{}", "1979-05-27"]
    for _ in range(120):
        value = values[random.integers(len(values))]
        text = EXAMPLE[: value.start()] + odd[random.integers(len(odd))] + EXAMPLE[value.end() :]
        file = parse_system_model(text.encode(), "stem")
        try:
            file.problems or study(file.system)
        except DesignError as error:
            assert error.problems


def test_the_package_imports_nothing_heavy():
    heavy = {"dagster", "duckdb", "polars", "pandas", "matplotlib", "scipy.stats"}
    code = f"import sys, pipeline.design; sys.exit(sorted({heavy} & sys.modules.keys()) or 0)"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)
