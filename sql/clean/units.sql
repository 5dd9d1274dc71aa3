-- One row per unit that came in for service, and one per group of like sold units that never did.
with rules as (
    select
        model,
        population,
        cut_off,
        if(population = 'installed_base', log_start, null) as log_start,
        if(population = 'installed_base', to_months(reporting_window_months::int), null) as reporting_window
    from staging.populations
    join clean.model_settings using (model)
    cross join clean.cut_off
),

-- Its text is looked up afterwards, since an aggregate of text can't spill to disk.
serviced as (
    select
        model,
        unit,
        in_service,
        min(row_id) as visit_id,
        min(received) as first_visit,
        max(received) as last_visit,
        min(received) filter (is_counted) as failed_on,
        max(received) filter (is_counted) as last_failure
    from (
        select
            *,
            is_failure
            and received >= coalesce(log_start, received)
            and received <= coalesce(in_service + reporting_window, received) as is_counted
        from clean.visits
        join rules using (model)
    )
    group by model, unit, in_service
),

matched as (
    select
        serviced.* exclude (visit_id),
        visit_serial as serial,
        if(population = 'installed_base', coalesce(matched_by, 'unmatched'), 'service_log') as origin,
        sale_id,
        retired,
        lot,
        coalesce(sales.region, visit_region) as region,
        1 as units
    from serviced
    join (select row_id as visit_id, serial as visit_serial, region as visit_region from clean.visits) using (visit_id)
    join rules using (model)
    left join staging.unit_sales using (model, unit)
    left join clean.sales on sales.row_id = sale_id
),

taken as (
    select sale_id as row_id, count(*) as taken from matched where origin = 'quantity' group by sale_id
),

unserviced as (
    select model, in_service, retired, lot, region, 'sold' as origin, sum(quantity - coalesce(taken, 0)) as units
    from clean.sales
    anti join (select sale_id as row_id from matched where origin = 'serial') using (row_id)
    left join taken using (row_id)
    where in_service <= (select cut_off from clean.cut_off)
    group by all
    having units > 0
),

watched as (
    select
        *,
        greatest(in_service, log_start) as watched_from,
        greatest(in_service, last_failure, least(cut_off, retired, (in_service + reporting_window)::date)) as observed_to,
        case
            when failed_on is not null then failed_on
            when population = 'service_log' then last_visit
            else observed_to
        end as watched_to
    from (select * from matched union all by name select * from unserviced)
    join rules using (model)
),

aged as (
    select *, (24 * (watched_to - in_service) + if(failed_on = watched_from, 12, 0))::double as age from watched
)

select
    model,
    unit, -- Names the unit within its model; NULL for units that never came in.
    serial, -- The serial of a unit that came in.
    units::bigint as units, -- How many units the row stands for.
    origin, -- `sold` if they never came in; else `serial` or `quantity`, as its sale was found, `unmatched`, or `service_log`.
    sale_id, -- The `row_id` in `clean.sales` of a serviced unit's sale.
    in_service, -- The day on which they went into service.
    retired, -- The day on which they left it.
    lot, -- The production lot.
    region, -- The sale's region, or else a visit's. Like `lot`, it is a guess for a unit from one of a month's quantities.
    first_visit, -- The day on which the unit first came in.
    failed_on, -- The day of its first counted failure.
    watched_from, -- The day from which a failure would have been logged.
    watched_to, -- The day of the failure or of the censoring.
    observed_to, -- The last day on which a failure, first or not, would have been logged.
    least(24 * (watched_from - in_service), age) as entry, -- The age at `watched_from`, in hours.
    age, -- The age at `watched_to`, in hours.
    failed_on is not null as failed -- Whether the unit failed at that age.
from aged
