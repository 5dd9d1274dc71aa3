-- One row per visit, including those after the cut-off.
-- A unit keeps the in-service date of its first visit: later ones often show a warranty that began anew.
with counted as (
    select
        row_id,
        model,
        coalesce(unit_key, 'no serial ' || row_id) as unit,
        received,
        in_service
    from staging.dated_service
    anti join staging.repeated_visits using (row_id)
    where reason is null
),

first_visits as (
    select
        model,
        unit,
        arg_min(in_service, 1e6 * (received - date '1970-01-01') + (in_service - date '1970-01-01')) as in_service
    from counted
    group by all
)

select
    row_id,
    model,
    unit,
    received,
    first_visits.in_service
from counted
join first_visits using (model, unit)
