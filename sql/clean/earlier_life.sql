-- One row per model, earlier month's end, entry, age and outcome: `clean.life` as a run as of that day would
-- give it. It reaches back `trend_months` months. Life data have no dates, and so no rows.
-- @materialized view
select
    model,
    months_back::bigint as months_back, -- 1 for the month before the cut-off's, and so on.
    as_of, -- That month's last day.
    population, -- What the model's records described at that time.
    entry, -- The units are at risk on (entry, age].
    age, -- The age at failure or censoring, in hours.
    failed, -- True for failures, false for suspensions.
    sum(units)::bigint as units -- The number of units.
from staging.earlier_life
group by model, months_back, as_of, population, entry, age, failed
