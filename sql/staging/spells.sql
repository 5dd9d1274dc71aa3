-- One row per group of units that earlier runs would have seen alike, with the days on which they knew of them.
-- Until its first visit, a unit from a quantity had a stand-in, and an unmatched one was unknown.
with oldest as (
    select min(as_of) as oldest_day from staging.earlier_days
),

spells as (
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
    where origin <> 'service_log'
    union all
    select model_id, in_service, first_visit, in_service, watched_from, watched_to, null, 1
    from staging.stand_ins, oldest
    where first_visit > oldest_day
)

select * exclude (units, oldest_day) replace (greatest(known_from, oldest_day) as known_from), sum(units)::bigint as units
from spells, oldest
group by all
order by model_id
