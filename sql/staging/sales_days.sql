-- One row per group of like sold units, including those after the cut-off.
select
    model_id, in_service, is_month, serial_key is not null as by_serial, retired, lot, region, sum(quantity)::bigint as units
from staging.counted_sales
group by all
