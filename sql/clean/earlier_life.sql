-- One row per model, earlier month's end, entry, age and outcome: `clean.life` as a run as of that day would
-- give it. It reaches back `trend_months` months. Life data have no dates, and so no rows. It is a view.
select
    model,
    months_back::bigint as months_back, -- 1 for the month before the cut-off's, and so on.
    as_of, -- That month's last day.
    population, -- What the model's records described at that time.
    (24 * first_day)::double as entry, -- The units are at risk on (entry, age].
    (24 * last_day + 12 * (failed and first_day = last_day)::int)::double as age, -- In hours.
    failed, -- True for failures, false for suspensions.
    units -- How many units.
from staging.earlier_life
join staging.earlier_days using (model_id, months_back)
