"""Test statuses and causes in which several words pull different ways."""

import pytest

from tests.ingest.files import columns
from tests.ingest.test_service import verdicts

ALL = "service.all_failures = true"
TESTS = [
    *("Earth fault test passed", "Ground fault test", "Fail safe check passed", "Fixed asset inspection"),
    *("Fault check", "Fault absent", "Post-repair test", "проверка след ремонт", "Failure analysis"),
]


@pytest.mark.parametrize("status", [*TESTS, "Replaced - customer changed mind", "Exchange - too big"])
def test_a_failure_word_among_others_is_not_enough(status):
    assert verdicts([status]) == ["rejected"]


@pytest.mark.parametrize(
    "status",
    [
        *("ремонт и тест", "repaired and tested", "warranty repair", "гаранционен ремонт", "Repair, test"),
        *("Repair completed", "pump replaced", "Replaced gasket", "bearing failure", "Repair; no charge"),
        *("Fixed", "Repairable", "End of life", "замена подшипника", "Calibration failed"),
    ],
)
def test_plain_failures(status):
    assert verdicts([status]) == ["failure"]


@pytest.mark.parametrize(
    ("verdict", "causes"),
    [
        ("sound", ["No fault found, returned", "NFF - tested ok"]),
        (
            "external",
            ["Misuse - no warranty", "Customer misuse, not covered", "Dropped by user", "залят с вода"],
        ),
        ("failure", ["Power surge protector failed", "Water damage due to seal defect", "power dropped"]),
    ],
)
def test_causes_of_several_words(verdict, causes):
    assert verdicts(["repair"] * len(causes), cause=causes) == [verdict] * len(causes)


@pytest.mark.parametrize(
    ("cause", "verdict"), [("Liquid damage, spilt tea", "external"), ("NFF, loose plug", "sound")]
)
def test_the_hint_for_a_doubtful_cause_can_be_pasted(cause, verdict):
    (hint,) = columns(cause=[cause]).hints
    assert verdicts(["repair"], hint.setting, cause=[cause]) == [verdict]


def test_all_failures_spares_what_looks_like_none():
    sound = ["No problems found", "Fault not reproduced", "дефект не е потвърден", "Incoming inspection"]
    assert set(verdicts(sound, ALL)) == {"sound"}
    assert set(verdicts(["Cancelled", *TESTS], ALL)) == {"rejected"}


def test_all_failures_lists_what_it_assumed():
    statuses = ["closed", "closed", "", "repair"]
    reading = columns(ALL, status=statuses)
    assert '"closed" (2)' in reading.warnings[0]
    assert not columns(f"{ALL}\n{reading.hints[0].setting}", status=statuses).warnings
