-- One row per unit that came in up to the cut-off, with its sale.
-- Its text is looked up after grouping, since an aggregate of text can't spill to disk.
with serviced as (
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
        join staging.watch_rules using (model)
    )
    group by model, unit, in_service
)

select
    serviced.* exclude (visit_id),
    visit_serial as serial,
    if(population = 'installed_base', coalesce(matched_by, 'unmatched'), 'service_log') as origin,
    sale_id,
    visit_region
from serviced
join (select row_id as visit_id, serial as visit_serial, region as visit_region from clean.visits) using (visit_id)
join staging.watch_rules using (model)
left join staging.unit_sales using (model, unit)
