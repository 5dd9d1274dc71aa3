-- One row per model and file that names it: where its figures come from.
with outcomes as (
    select model, file_id, 'used' as outcome from staging.visits join staging.field_models using (model_id)
    union all
    select model, file_id, 'used' from staging.counted_sales where in_service <= (select cut_off from clean.cut_off)
    union all
    select model, file_id, outcome from staging.life_rows where outcome <> 'rejected'
    union all
    select model, file_id, outcome from staging.design_rows where outcome <> 'rejected'
    union all
    select model, system_id, null from staging.designs
    union all
    select model, file_id, 'duplicate'
    from staging.repeated_visits
    join staging.service using (row_id)
    join staging.spellings using (spelling)
    union all
    select model, file_id, outcome
    from staging.sales_set_aside
    join staging.sales using (row_id)
    join staging.spellings using (spelling)
    where outcome = 'duplicate'
    union all
    select model, file_id, 'rejected' from clean.rejected_rows
)

select
    model,
    file_id,
    file,
    kind, -- `service`, `sales`, `life` or `design`.
    sha256, -- The hash of the file's bytes.
    count(*) filter (outcome = 'used') as used, -- The model's rows that count, up to the cut-off.
    count(*) filter (outcome = 'duplicate') as duplicate, -- Its rows that another row repeats or replaces.
    count(*) filter (outcome = 'rejected') as rejected -- Its rejected rows.
from outcomes
join raw.files using (file_id)
semi join (select model from results.models union select model from clean.lab_life union select model from staging.designs) using (model)
group by all
order by model, file_id
