"""Simulate a home of 200 models over ten years: 5 million units sold by serial, and 1 million visits."""

import sys
from pathlib import Path

import duckdb

_UNITS = """
    create table units as
    with drawn as (
        select i, i % 200 as m, (hash(i, 1) % 3652)::int as day,
            (hash(i, 2) % 1000000 + 0.5) / 1e6 as luck, (hash(i, 3) % 1000000) / 1e6 as chance
        from range(?) as ids (i)
    )
    select
        i,
        format('MX {}-{:03d}', ['A', 'BE', 'CDK', 'TRIO'][m % 4 + 1], m) as model,
        format('{:09d}', i * 7 + 1) as serial,
        date '2015-01-01' + day as in_service,
        ['Sofia', 'Plovdiv', 'Varna', 'Ruse'][(hash(i, 4) % 4)::int + 1] as region,
        -- Shapes run from 0.7 to 2.2, and about a seventh of the units fail in the ten years.
        least(1e5, 2400 * pow(-ln(luck) / 0.2, 1 / (0.7 + m % 16 / 10)))::int as life,
        if(chance < 0.2, (hash(i, 5) % 3652)::int, null) as check_up
    from drawn
"""
_VISITS = """
    create table visits as
    from (
        select *, in_service + life as received, 'ремонт' as status,
            'замяна на ' || ['помпа', 'маншон', 'платка', 'дисплей'][(hash(i, 6) % 4)::int + 1] as comment
        from units
        union all
        select *, in_service + check_up, 'тест', 'тестване – без отклонение' from units
    )
    where received < date '2025-01-01'
    qualify row_number() over (order by hash(i, received)) <= ?
"""
_EXPORT = """
    select
        row_number() over () as "№",
        'Примермед' as "Продукт",
        model as "Модел",
        serial as "Сериен номер",
        strftime(received, '%d.%m.%Y') as "Дата на приемане",
        strftime(received + (hash(i) % 5)::int, '%d.%m.%Y') as "Дата на предаване",
        strftime(in_service, '%d.%m.%Y') as "Гаранция",
        status as "Статус",
        comment as "Коментар"
    from (select * from {source} order by received, i)
"""
_SETTINGS = """\
[defaults]
design_reliability = 0.85
required_reliability = 0.8
hidden_hours = 28.6
known_hours = 21.1
waiting_hours = 2
repair_hours = 2.8
pickup_hours = 27.3
"""
NEW_VISITS = 5000


def write_home(home: Path, scale: float = 1) -> None:
    """Write the home, and beside its inbox `tonight.csv`, with 5,000 further visits."""
    (home / "inbox/sales").mkdir(parents=True)
    db = duckdb.connect(config={"temp_directory": str(home / "spill")})
    db.execute(_UNITS, [round(5_000_000 * scale)])
    db.execute(_VISITS, [round(1_000_000 * scale)])
    parts = max(1, round(scale))
    for year in range(2015, 2025):
        for part in range(parts):
            sold = f"from units where year(in_service) = {year} and i // 200 % {parts} = {part}"
            rows = db.sql(f"select model, serial, in_service, region {sold} order by in_service, i")
            rows.write_csv(str(home / f"inbox/sales/{year}-{part}.csv"))
        for region in ("Sofia", "Plovdiv", "Varna", "Ruse"):
            source = f"visits where year(received) = {year} and region = '{region}'"
            (folder := home / "inbox/service" / region.lower()).mkdir(parents=True, exist_ok=True)
            db.sql(_EXPORT.format(source=source)).write_csv(str(folder / f"{year}.csv"), sep=";")
    tonight = f"""(
        select *, date '2025-01-01' as received, if(i % 50 < 2, 'ремонт', 'тест') as status, '' as comment
        from units order by hash(i, 7) limit {NEW_VISITS}
    )"""
    db.sql(_EXPORT.format(source=tonight)).write_csv(str(home / "tonight.csv"), sep=";")
    models = [model for (model,) in db.execute("select distinct model from units order by 1").fetchall()]
    families = "".join(f'[models."{m}"]\nfamily = "F{n // 10}"\n' for n, m in enumerate(models))
    (home / "fieldlife.toml").write_text(_SETTINGS + families, encoding="utf-8")


if __name__ == "__main__":
    write_home(Path(sys.argv[1]), float(sys.argv[2]))
