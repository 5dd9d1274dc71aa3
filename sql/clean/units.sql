-- One row per unit that came in for service, and one per group of like sold units that never did.
with watched as (
    select
        *,
        greatest(in_service, log_start) as watched_from,
        greatest(in_service, last_failure, least(cut_off, retired, (in_service + reporting_window)::date)) as observed_to,
        case
            when failed_on is not null then failed_on
            when population = 'service_log' then last_visit
            else observed_to
        end as watched_to
    from (
        select serviced.* exclude (visit_region), retired, lot, coalesce(region, visit_region) as region, 1 as units
        from staging.serviced_units as serviced
        left join clean.sales on sales.row_id = sale_id
        union all by name
        select *, 'sold' as origin from staging.unserviced_units
    )
    join staging.watch_rules using (model)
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
