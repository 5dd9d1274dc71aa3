"""Declare the queries of accelerated tests and of the design. A home without their files runs none."""

MOST_PARTS = 10

_DRAWN_POINTS = 60
_MOST_PROBLEMS = 8

LAB_QUERIES = {
    "acceleration": "from results.acceleration",
    "lab_tests": "from results.lab_tests",
    "lab_curves": "from results.lab_curves",
    "lab_points": f"""
        select model, test, age, log_hazard from results.lab_points where log_hazard is not null
        qualify (row_number() over (partition by model, test order by age) - 1)
            % ceil(count(*) over (partition by model, test) / {_DRAWN_POINTS})::bigint = 0
    """,
}

_IS_GRID = "study = 'region' and figure is not distinct from 'rate'"

DESIGN_QUERIES = {
    "prediction": "select * exclude (system_file) from results.prediction",
    "design_comparison": """
        select model, row_number() over (
            partition by model order by module is not null, predicted_rate desc, failures desc, module
        ) as place, * exclude (model)
        from results.design_comparison
    """,
    "design_parts": f"""
        select model, rank, reference, module, quantity, rate, share, stress, derating_limit, over_derating
        from results.design_parts
        qualify rank <= {MOST_PARTS} or over_derating and {MOST_PARTS} >= row_number() over (
            partition by model, over_derating order by stress desc, rank
        )
    """,
    "design_figures": f"""
        from results.design_figures where figure is distinct from 'mistake' and not ({_IS_GRID})
    """,
    "region": f"""
        select model, x as celsius, list(y order by y) as loads, list(value order by y) as rates
        from results.design_figures where {_IS_GRID} group by model, x
    """,
    "design_problems": f"""
        select *, count(*) over (partition by model) as problems
        from (
            select model, file, line, null as key, reason
            from clean.rejected_rows semi join (from raw.files where kind = 'design') using (file_id)
            where is_open
            union all
            select model, file, null, key, mistake from clean.design_mistakes
            union all
            select model, system_file, null, subject, label
            from results.design_figures join results.prediction using (model) where figure = 'mistake'
        )
        qualify row_number() over (partition by model order by file, line, key, reason) <= {_MOST_PROBLEMS}
    """,
}
