-- One row per model, entry, age and outcome: the table that every estimator reads.
-- A life file's failure at age 0 counts at 12 hours or at half the least age of its model, whichever is less.
with given as (
    select
        model,
        entry,
        age,
        failed,
        units,
        coalesce(least(year / 730.5, min(age) filter (age > 0) over (partition by model) / 2), 0.5) as first_age
    from staging.life_rows
    join clean.model_settings using (model)
    where outcome = 'used' and units > 0
),

all_units as (
    select model, entry, age, failed, units from clean.units
    union all
    select model, entry, if(failed and age = 0, first_age, age) as age, failed, units from given
)

select
    model,
    entry, -- The units are at risk on (entry, age].
    age, -- The age at failure or censoring, in the model's unit.
    failed, -- True for failures, false for suspensions.
    sum(units)::bigint as units -- How many units.
from all_units
group by model, entry, age, failed
order by model, age, failed desc, entry
