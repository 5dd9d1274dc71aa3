-- Every accelerated test has the units of its rows in the life files, counted again.
with expected as (
    select model, celsius, volts, sum(units + survivors) as units
    from staging.life_rows
    where outcome = 'used' and is_stressed and units + survivors > 0
    group by all
),

counted as (
    select model, celsius, volts, sum(units) as units from clean.lab_life group by all
)

(from expected except from counted) union all (from counted except from expected)
