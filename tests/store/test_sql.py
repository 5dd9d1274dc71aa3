"""What a file in sql/ declares, however it is written."""

import pytest

from pipeline.store import checks
from pipeline.store.sql import SqlError, read_table


@pytest.fixture
def read(tmp_path):
    def read(text):
        (path := tmp_path / "clean" / "thing.sql").parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return read_table(path)

    return read


def test_case_quotes_and_layout_change_nothing(read):
    table, query = read("""-- Един ред. It is a view, this comment says.
-- @group lab
WITH Own AS (FROM "Clean"."Life") -- not from raw.files
  SELECT Own.model,
    sum(age * 2)
        AS "age", -- Twice the age.
    'results.models' AS name, -- Only text.
    (select max(x) from staging . units) as most -- From a subquery.
  FROM own GROUP BY ALL
UNION ALL SELECT 'a', 1, 'b', 2 FROM/**/RAW.sales, range(2)
""")
    assert query.reads == ("clean.life", "raw.sales", "staging.units")
    assert (table.name, table.is_view, table.group) == ("clean.thing", False, "lab")
    assert table.about == "Един ред. It is a view, this comment says."
    assert [(column.name, column.about) for column in table.columns] == [
        ("model", "The model's display name."),
        ("age", "Twice the age."),
        ("name", "Only text."),
        ("most", "From a subquery."),
    ]


def test_only_the_directive_makes_a_view(read):
    table, _ = read("-- One row.\n-- @materialized view\nselect model from clean.life")
    assert (table.is_view, table.about) == (True, "One row.")


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("select model from clean.life", "line 1: start the file with a comment"),
        ("-- A.\n-- @materialised view\nselect 1", 'line 2: "@materialised view" is no directive'),
        ("-- A.\n-- @materialized index\nselect 1", "line 2: .* is no directive"),
        ("-- Ред.\nselect model\nfrom where", "line 3: syntax error"),
        ("-- A.\nselect 1; select 2", "exactly one SELECT"),
        ("-- A.\ndelete from clean.life", "(?i)only select"),
        ("-- A.\nselect model from life", "life needs one of the schemas"),
        ("-- A.\nselect model from main.life", "life needs one of the schemas"),
        ("-- A.\nselect model from query_table('clean.life')", "hides what it reads"),
        ("-- A.\nselect model, * from clean.life", "column 2 has no name"),
        ("-- A.\nselect age,\n units -- Units.\nfrom clean.life", "describe the column age"),
        ("-- A.\nselect age from clean.life order by age -- Oldest last.", "describe the column age"),
    ],
)
def test_a_mistake_names_its_file(read, text, told):
    with pytest.raises(SqlError, match=told) as raised:
        read(text)
    assert "thing.sql" in str(raised.value)


@pytest.mark.parametrize("name", ["blocking/clean.lfie.sound.sql", "blockng/clean.life.sound.sql"])
def test_a_misnamed_check_is_not_passed_over(tmp_path, monkeypatch, name):
    (path := tmp_path / "checks" / name).parent.mkdir(parents=True)
    path.write_text("-- No age is negative.\nfrom clean.life where age < 0")
    monkeypatch.setattr(checks, "bundled", lambda _: tmp_path)
    with pytest.raises(SqlError, match=name):
        checks._written_checks.__wrapped__()
