import re
from datetime import date

import pytest

from pipeline.common.bundled import bundled
from pipeline.common.spelling import model_key
from pipeline.errors import UsageError


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "[defaults]\nrated_life_yaers = 5",
            "defaults.rated_life_yaers: unknown key. Did you mean rated_life_years?",
        ),
        ("[defualts]", "defualts: unknown key. Did you mean defaults?"),
        ("bound_level = 0.9", "bound_level: unknown key here. It belongs under [defaults]."),
        ('[models."BP 1"]\nalias = ["x"]', 'models."BP 1".alias: unknown key. Did you mean aliases?'),
        (
            '[models."BP 1"]\nbound_level = 90',
            'models."BP 1".bound_level: must be less than or equal to 0.9999',
        ),
        ("[defaults]\ndesign_reliability = 1", "defaults.design_reliability: must be less than 1; it is 1."),
        ("[defaults]\nrated_life_years = nan", "defaults.rated_life_years: must be a finite number"),
        (
            '[defaults]\nwarranty_months = "24"',
            "defaults.warranty_months: must be a whole number without quotes",
        ),
        ('[centres.varna]\ndate_order = "dym"', "centres.varna.date_order: must be 'dmy'"),
        ("[centres.a]\nrecords_from = 2024-02-01\nrecords_to = 2024-01-01", "swap the two dates"),
        (
            '[defaults]\ncorrections_off = ["seasons"]',
            "defaults.corrections_off[1]: must be 'after_warranty'",
        ),
        ("[defaults]\nseason_factors = [1, 2]", "defaults.season_factors: must have 12 factors"),
        ('[schedule]\ncron = "every night"', "schedule.cron: must be"),
        ('[schedule]\ncron = "0 25 * * *"', "schedule.cron: must be"),
        ('[schedule]\ntimezone = "Sofia"', "schedule.timezone: must be a time zone"),
        ('[email]\npassword = "hunter2"', "FIELDLIFE_SMTP_PASSWORD"),
        ('[[recipients]]\nlanguage = "en"', "recipients[1].address: is needed"),
        ('[[recipients]]\naddress = "a@b.c\\nBcc: d@e.f"', "recipients[1].address: must be one mail address"),
        ('[models.A]\naliases = ["C"]\n[models.B]\naliases = ["C"]', '"C" names both "A" and "B"'),
        ("[defaults\n", "line 1"),
    ],
)
def test_a_mistake_is_told_with_its_key(case, text, message):
    case.configure(text)
    with pytest.raises(UsageError, match=re.escape(message)) as error:
        _ = case.config
    assert str(error.value).startswith(str(case.home.config_file))
    assert "hunter2" not in str(error.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_notepads_encodings_are_read(case, encoding):
    case.home.config_file.write_text('[models."Тонометър"]\r\nwarranty_months = 36', encoding=encoding)
    assert case.config.for_model("тонометър").warranty_months == 36


def test_every_line_of_the_example_is_valid(case):
    example = bundled("warehouse/fieldlife.example.toml").read_text()
    case.configure(re.sub(r"(?m)^# (?=\[|\w+ = )", "", example))
    assert case.config.recipients[0].wants("bp a50")
    assert case.config.for_model("BPA3AG1").log_start == date(2020, 1, 1)


def test_a_models_settings_lie_over_the_defaults(case):
    case.configure("[defaults]\nbound_level = 0.8\nwarranty_months = 12\n[models.A]\nwarranty_months = 24")
    assert (case.config.for_model("a").bound_level, case.config.for_model("a").warranty_months) == (0.8, 24)
    assert case.config.for_model("B").warranty_months == 12


def test_a_files_settings_lie_over_its_centres_and_its_folders(case):
    case.configure("""
        [service]
        columns = { model = "Type" }
        date_order = "dmy"
        [centres.Varna]
        columns = { received = "In" }
        [files."old[1]*.csv"]
        date_order = "mdy"
    """)
    settings = case.config.for_file("service", "varna", "service/varna/old[1] 2020.csv")
    assert (settings.columns, settings.date_order) == ({"model": "Type", "received": "In"}, "mdy")


@pytest.mark.parametrize(
    ("one", "other", "is_same"),
    [
        ("BP A50", "bpa-50", True),
        ("BP A50", "вр а50", True),
        ("Acme® X", "ACME X", True),
        ("Pro 2,5", "Pro 2.5", True),
        ("No. 5", "No 5", True),
        ("X1+", "X1", False),
        ("Pro 2.5", "Pro 25", False),
        ("Valve 1/2", "Valve 12", False),
        ("Модел Б", "Модел Г", False),
    ],
)
def test_spellings_of_one_model(one, other, is_same):
    assert (model_key(one) == model_key(other)) == is_same
