-- One row per file and group of like sold units in it, including those after the cut-off.
select
    model_id, in_service, is_month, serial_key is not null as by_serial, retired, lot, region, file_id,
    count(*) as row_count,
    sum(quantity)::bigint as units
from staging.counted_sales
group by all
