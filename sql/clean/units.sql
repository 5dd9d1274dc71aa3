-- One row per unit that came in for service, and one per group of like sold units that never did.
-- @materialized view
with first_visits as (
    select row_id as visit_id, unit, serial, region as visit_region from staging.counted_visits join staging.service using (row_id)
)

select
    model,
    unit, -- Names the unit within its model; NULL for units that never came in.
    serial, -- The serial of a unit that came in.
    units::bigint as units, -- How many units the row stands for.
    origin::varchar as origin, -- `sold` if they never came in; else `serial` or `quantity`, as its sale was found, `unmatched`, or `service_log`.
    sale_id, -- The `row_id` in `clean.sales` of a serviced unit's sale.
    in_service, -- The day on which they went into service.
    retired, -- The day on which they left it.
    lot, -- The production lot.
    coalesce(region, visit_region) as region, -- The sale's region, or else a visit's. Like `lot`, it is a guess for a unit from one of a month's quantities.
    first_visit, -- The day on which the unit first came in.
    failed_on, -- The day of its first counted failure.
    watched_from, -- The day from which a failure would have been logged.
    watched_to, -- The day of the failure or of the censoring.
    observed_to, -- The last day on which a failure, first or not, would have been logged.
    entry, -- The age at `watched_from`, in hours.
    age, -- The age at `watched_to`, in hours.
    failed, -- Whether the unit failed at that age.
    unit_id
from staging.units
join staging.field_models using (model_id)
left join first_visits using (visit_id)
