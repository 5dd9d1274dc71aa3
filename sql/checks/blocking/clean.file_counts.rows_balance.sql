-- Every file's rows read = used + duplicate + rejected.
with landed as (
    select file_id, count(*) as landed
    from (
        select file_id from raw.service union all select file_id from raw.sales
        union all select file_id from raw.life union all select file_id from raw.design
    )
    group by file_id
)

select file, rows_read, landed, used, duplicate, rejected
from clean.file_counts
left join landed using (file_id)
where rows_read <> used + duplicate + rejected or rows_read <> coalesce(landed, 0)
