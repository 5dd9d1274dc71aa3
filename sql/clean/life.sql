-- One row per model, entry, age and outcome: the table that every estimator reads. Accelerated tests are not in it.
with all_units as (
    select model, entry, age as survived, age, failed, units from clean.units
    union all
    select model, entry, survived, age, failed, units from staging.life_groups where not is_stressed
)

select
    model,
    entry, -- The units are at risk on (entry, age].
    age, -- The age at failure or censoring, in the model's unit; for an inspection, the age at which they were found failed.
    failed, -- True for failures, false for suspensions.
    sum(units)::bigint as units, -- How many units.
    survived -- The last age at which they were seen working. Below `age`, they failed at some time in (survived, age].
from all_units
group by model, entry, survived, age, failed
order by model, age, failed desc, survived, entry
