-- One row per model, accelerated test, entry, age and outcome. A test is one combination of stresses.
-- Ages are in the model's `lab_unit`.
select
    model,
    dense_rank() over (partition by model order by celsius, volts) as test, -- From 1, by temperature and then voltage.
    celsius, -- The test's temperature; NULL if it is not given.
    volts, -- Its voltage; NULL if it is not given.
    entry, -- The units are at risk on (entry, age].
    survived, -- The last age at which they were seen working.
    age, -- The age at suspension, or by which they had failed.
    failed, -- True for failures, false for suspensions.
    sum(units)::bigint as units -- The number of units.
from staging.life_groups
where is_stressed
group by model, celsius, volts, entry, survived, age, failed
order by model, test, age, failed desc, survived, entry
