-- The rows of clean.earlier_life, before like ones are added up.
-- @materialized view
with watched as (
    select
        model, months_back, as_of, population,
        watched_from - in_service as first_day,
        coalesce(failed_on <= as_of, false) as failed,
        greatest(0, case when failed_on <= as_of then failed_on else least(watched_to, as_of) end - in_service) as last_day,
        units
    from staging.spells
    join staging.earlier_days using (model_id)
    where population = 'installed_base' and known_from <= as_of and as_of < known_until
    union all
    select
        model, months_back, as_of, population,
        0,
        bool_or(is_failure),
        coalesce(min(received) filter (is_failure), max(received)) - min(in_service),
        1
    from staging.visits
    join staging.earlier_days using (model_id)
    where population = 'service_log' and received <= as_of
    group by model, months_back, as_of, population, unit_id
)

select
    model,
    months_back,
    as_of,
    population,
    (24 * least(first_day, last_day))::double as entry,
    (24 * last_day + case when failed and first_day >= last_day then 12 else 0 end)::double as age,
    failed,
    units
from watched
