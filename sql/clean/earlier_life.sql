-- One row per model, earlier month's end, entry, age and outcome: `clean.life` as a run as of that day would
-- give it. It reaches back `trend_months` months. Life data have no dates, and so no rows.
with days as (
    select
        model,
        months_back,
        last_day(cut_off - to_months(months_back::int)) as as_of,
        if(first_sale_month <= last_day(cut_off - to_months(months_back::int)), 'installed_base', 'service_log')
            as population
    from staging.populations,
        clean.cut_off,
        (select unnest(generate_series(1, trend_months)) as months_back from clean.alarm_settings)
),

-- Until its first visit, a unit from a quantity was one of that sale's units, and an unmatched one was unknown.
spells as (
    select
        model,
        if(origin in ('quantity', 'unmatched'), first_visit, in_service) as known_from,
        date '9999-12-31' as known_until,
        in_service,
        watched_from,
        least(watched_to, retired) as watched_to,
        failed_on,
        units
    from clean.units
    union all
    select
        units.model,
        sales.in_service,
        first_visit,
        sales.in_service,
        greatest(sales.in_service, log_start),
        least(sales.retired, (sales.in_service + to_months(reporting_window_months::int))::date),
        null,
        1
    from clean.units
    join clean.sales on sales.row_id = units.sale_id
    join clean.model_settings on model_settings.model = units.model
    where origin = 'quantity' and first_visit > (select min(as_of) from days)
),

watched as (
    select
        model,
        months_back,
        watched_from - in_service as first_day,
        greatest(0, if(failed_on <= as_of, failed_on, least(watched_to, as_of)) - in_service) as last_day,
        coalesce(failed_on <= as_of, false) as failed,
        units
    from spells
    join days using (model)
    where population = 'installed_base' and known_from <= as_of and as_of < known_until
    union all
    select
        model,
        months_back,
        0,
        coalesce(min(received) filter (is_failure), max(received)) - in_service,
        bool_or(is_failure),
        1
    from clean.visits
    join days using (model)
    where population = 'service_log' and received <= as_of
    group by model, months_back, unit, in_service
),

grouped as (
    select model, months_back, least(first_day, last_day) as first_day, last_day, failed, sum(units) as units
    from watched
    group by all
)

select
    model,
    months_back, -- 1 for the month before the cut-off's, and so on.
    as_of, -- That month's last day.
    population, -- What the model's records described at that time.
    (24 * first_day)::double as entry, -- The units are at risk on (entry, age].
    (24 * last_day + if(failed and first_day = last_day, 12, 0))::double as age, -- In hours.
    failed, -- True for failures, false for suspensions.
    units::bigint as units -- How many units.
from grouped
join days using (model, months_back)
