-- One row per visit, including those after the cut-off.
-- A unit keeps the in-service date of its first visit: later ones often show a warranty that began anew.
with counted as not materialized (
    select * from staging.dated_service anti join staging.repeated_visits using (row_id) where reason is null
),

redated as (
    select
        unit_id,
        arg_min(in_service, 1e6 * (received - date '1970-01-01') + (in_service - date '1970-01-01')) as first_date
    from counted
    group by unit_id
    having min(in_service) < max(in_service)
)

select
    row_id, file_id, model_id, unit_id, sale_id, is_masked, received, returned, is_failure, is_external,
    coalesce(unit_key, 'no serial ' || row_id) as unit,
    unit_key is not null as has_serial,
    coalesce(first_date, in_service) as in_service
from counted
left join redated using (unit_id)
