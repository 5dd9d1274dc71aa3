-- One row per row that could not be used.
with visits as not materialized (
    select dated.*, centre, model, sheet, line, serial_key, service.status, comment
    from staging.dated_service as dated
    join staging.service using (row_id)
    join raw.files on files.file_id = dated.file_id
    left join staging.spellings using (spelling)
),

bad_visits as (
    select * from visits where reason is not null
),

good_visits as not materialized (
    select * from visits where reason is null
),

rejected as (
    select row_id, file_id, sheet, line, model, reason from bad_visits
    union all
    select row_id, file_id, sheet, line, model, reason
    from staging.sales_set_aside
    join staging.sales using (row_id)
    left join staging.spellings using (spelling)
    where outcome = 'rejected'
    union all
    select row_id, file_id, sheet, line, model, reason from staging.life_rows where outcome = 'rejected'
    union all
    select row_id, file_id, sheet, line, model, reason from staging.design_rows where outcome = 'rejected'
),

cells as (
    select row_id, hash(*columns(* exclude (row_id, file_id, file, sheet, line, extra))) as cells
    from raw.service semi join rejected using (row_id)
    union all
    select row_id, hash(*columns(* exclude (row_id, file_id, file, sheet, line, extra)))
    from raw.sales semi join rejected using (row_id)
),

-- Cumulative exports bring the same bad row every time. Its latest copy stands for it.
repeated as (
    select row_id
    from cells
    join rejected using (row_id)
    join raw.files using (file_id)
    qualify file_id < max(file_id) over (partition by centre, cells)
),

corrected as (
    select bad.row_id
    from bad_visits as bad
    semi join good_visits as good
        on good.centre = bad.centre and good.ticket = bad.ticket and good.file_id > bad.file_id
        and (good.serial_key is not distinct from bad.serial_key or good.received = bad.received)
    union
    select bad.row_id
    from bad_visits as bad
    semi join good_visits as good
        on good.serial_key = bad.serial_key and good.file_id > bad.file_id
        and good.model = coalesce(bad.model, good.model)
        and (
            good.received = bad.received
            or (good.status = bad.status and good.comment is not distinct from bad.comment and (
                bad.received is null or bad.received < bad.in_service
            ))
        )
    union
    select bad.row_id
    from (select * from staging.sales join rejected using (row_id, file_id)) as bad
    semi join staging.counted_sales as good
        on good.model = bad.model and good.serial_key = bad.serial_key and good.file_id > bad.file_id
),

settled as (
    select row_id from repeated union select row_id from corrected
)

select
    file,
    sheet,
    line,
    rejected.reason, -- Why the row is rejected, and how to fix it.
    settled.row_id is null as is_open, -- False once a later file has corrected the row, or brought it again.
    model, -- The model, if the row names one.
    kind, -- `service`, `sales`, `life` or `design`.
    centre,
    file_id,
    row_id
from rejected
join raw.files using (file_id)
left join settled using (row_id)
order by file_id, row_id
