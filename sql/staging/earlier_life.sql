-- One row per row of clean.earlier_life, with its ages in days.

-- Until its first visit, a unit from a quantity had a stand-in, and an unmatched one was unknown.
with spells as (
    select
        model_id,
        if(origin in ('quantity', 'unmatched'), first_visit, in_service) as known_from,
        date '9999-12-31' as known_until,
        in_service,
        watched_from,
        least(watched_to, retired) as watched_to,
        failed_on,
        units
    from staging.units
    union all
    select model_id, in_service, first_visit, in_service, watched_from, watched_to, null, 1
    from staging.stand_ins
    where first_visit > (select min(as_of) from staging.earlier_days)
),

watched as (
    select
        model_id,
        months_back,
        watched_from - in_service as first_day,
        greatest(0, if(failed_on <= as_of, failed_on, least(watched_to, as_of)) - in_service) as last_day,
        coalesce(failed_on <= as_of, false) as failed,
        units
    from spells
    join staging.earlier_days using (model_id)
    where population = 'installed_base' and known_from <= as_of and as_of < known_until
    union all
    select
        model_id,
        months_back,
        0,
        coalesce(min(received) filter (is_failure), max(received)) - in_service,
        bool_or(is_failure),
        1
    from staging.visits
    join staging.earlier_days using (model_id)
    where population = 'service_log' and received <= as_of
    group by model_id, months_back, unit_id, in_service
)

select model_id, months_back, least(first_day, last_day)::int as first_day, last_day::int as last_day, failed, sum(units)::bigint as units
from watched
group by all
