-- One row per file that was read: what became of its rows.
with outcomes as (
    select file_id, 'used' as outcome from staging.visits
    union all
    select file_id, 'later'
    from staging.counted_visits
    where received > (select cut_off from clean.cut_off)
    union all
    select file_id, if(in_service > cut_off, 'later', 'used') from staging.counted_sales, clean.cut_off
    union all
    select file_id, outcome from staging.life_rows where outcome <> 'rejected'
    union all
    select file_id, outcome from staging.design_rows where outcome <> 'rejected'
    union all
    select file_id, 'duplicate' from staging.repeated_visits join staging.service using (row_id)
    union all
    select file_id, outcome from staging.sales_set_aside join staging.sales using (row_id) where outcome = 'duplicate'
    union all
    select file_id, 'rejected' from clean.rejected_rows
),

counts as (
    select
        file_id,
        count(*) filter (outcome in ('used', 'later')) as used,
        count(*) filter (outcome = 'duplicate') as duplicate,
        count(*) filter (outcome = 'rejected') as rejected,
        count(*) filter (outcome = 'later') as later
    from outcomes
    group by file_id
)

select
    file_id,
    file,
    kind, -- `service`, `sales`, `life` or `design`.
    centre,
    rows_read, -- Data rows in the file: used + duplicate + rejected.
    coalesce(used, 0) as used, -- Rows that count.
    coalesce(duplicate, 0) as duplicate, -- Rows that another row repeats or replaces.
    coalesce(rejected, 0) as rejected, -- Rows in `clean.rejected_rows`.
    coalesce(later, 0) as after_cut_off -- Used rows that will count once the cut-off has reached them.
from raw.files
left join counts using (file_id)
where status = 'read'
order by file_id
