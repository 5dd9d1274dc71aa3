-- One row per failed unit of an installed base, with where and how its first failure was logged.
-- `bought` is the in-service date in the log itself, which a sale by serial otherwise overrules.
with logged as (
    select unit_id, min(service.in_service) as bought
    from staging.visits
    join staging.service using (row_id)
    where visits.is_failure
    group by unit_id
)

select model_id, failed_on, in_service, sold_on, bought, coalesce(by_serial, false) as by_serial, centre, module
from (select unit_id, row_id, module from clean.visit_modules where is_first and is_primary)
join staging.units using (unit_id)
join logged using (unit_id)
join (select row_id, file_id from staging.visits) using (row_id)
join raw.files using (file_id)
where origin <> 'service_log'
