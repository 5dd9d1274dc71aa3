-- One row per model and month, with the totals that a run as of the month's last day would give.
-- Life data have no dates, and get the cut-off's month alone.
with base_units as (
    select * from clean.units where origin <> 'service_log'
),

-- Until its first visit, a unit from a quantity was one of that sale's units, with the sale's dates.
stand_ins as (
    select
        units.model,
        first_visit,
        greatest(sales.in_service, log_start) as start,
        least(cut_off, sales.retired, (sales.in_service + to_months(reporting_window_months::int))::date) as stop
    from base_units as units
    join clean.sales on sales.row_id = units.sale_id
    join clean.model_settings on model_settings.model = units.model
    cross join clean.cut_off
    where origin = 'quantity'
),

-- Time at risk, and the day from which a run would know of it.
spells as (
    select
        model,
        if(origin in ('quantity', 'unmatched'), first_visit, watched_from) as known,
        watched_from as start,
        least(watched_to, retired) as stop,
        units
    from base_units
    union all
    select model, failed_on, greatest(watched_from, retired), failed_on, units from base_units where failed_on > retired
    union all
    select model, start, start, stop, 1 from stand_ins
    union all
    select model, first_visit, start, stop, -1 from stand_ins
),

-- Exposure on day t is 24 × at_risk × t + hours; each spell changes both terms twice.
base_changes as (
    select model, greatest(known, start) as day, units as at_risk, -24 * units * (start - date '1970-01-01') as hours
    from spells
    union all
    select model, greatest(known, start, stop), -units, 24 * units * (greatest(start, stop) - date '1970-01-01')
    from spells
    union all by name
    select model, failed_on as day, if(failed_on = watched_from, 12, 0) as hours, 1 as failures, age - entry as failed_hours
    from base_units
    where failed
),

-- In a service log, each visit up to the first failure adds the time since the one before.
logged_visits as (
    select model, unit, received, age, is_failure,
        row_number() over (partition by model, unit order by received, is_failure desc, row_id) as visit
    from clean.visits
    join staging.populations using (model)
    where received < coalesce(first_sale_month, 'infinity')
),

log_changes as (
    select
        model,
        received as day,
        age - lag(age, 1, 0) over (partition by model, unit order by visit) as hours,
        is_failure::int as failures,
        if(is_failure, age, 0) as failed_hours
    from logged_visits
    qualify visit <= coalesce(min(visit) filter (is_failure) over (partition by model, unit), visit)
),

changes as (
    select
        model,
        population,
        date_trunc('month', day)::date as month,
        sum(at_risk) as at_risk,
        sum(hours) as hours,
        sum(failures) as failures,
        sum(failed_hours) as failed_hours
    from (
        select *, 'installed_base' as population from base_changes
        union all by name
        select *, 'service_log' as population from log_changes
    )
    where day <= (select cut_off from clean.cut_off)
    group by all
),

spans as (
    select model, cut_off, least(min(month), date_trunc('month', cut_off)) as first_month
    from results.models
    left join changes using (model)
    where models.population <> 'life_data'
    group by model, cut_off
),

months as (
    select
        model,
        month::date as month,
        least(last_day(month), cut_off) - date '1970-01-01' as last_day,
        if(month >= first_sale_month, 'installed_base', 'service_log') as population
    from (select *, unnest(generate_series(first_month, cut_off, interval 1 month)) as month from spans)
    join staging.populations using (model)
),

totals as (
    select
        months.model,
        months.month,
        months.population,
        24 * last_day * coalesce(sum(at_risk), 0) + coalesce(sum(hours), 0) as exposure,
        coalesce(sum(failures), 0) as failures,
        coalesce(sum(failed_hours), 0) as failed_exposure
    from months
    left join changes
        on changes.model = months.model and changes.population = months.population and changes.month <= months.month
    group by months.model, months.month, months.population, last_day
    union all
    select model, date_trunc('month', cut_off)::date, population, exposure, failures, failed_exposure
    from results.models
    where population = 'life_data'
)

select
    model,
    month,
    population, -- What the model's records described at that time.
    exposure::double as exposure, -- The time at risk of all units, up to the month's end.
    failures::bigint as failures, -- Failures up to the month's end.
    failed_exposure::double as failed_exposure -- The time at risk of the units that had failed by then.
from totals
order by model, month
