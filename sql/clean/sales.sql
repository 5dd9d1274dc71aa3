-- One row per sales row that counts, including those after the cut-off.
-- @materialized view
select
    model,
    serial, -- NULL for a quantity.
    serial_key, -- The serial as it is compared: upper case, without spaces.
    in_service, -- The day on which the units went into service; the 15th for a bare month.
    is_month, -- The file gave only the month.
    quantity, -- The units sold.
    retired, -- The day on which they left service.
    lot, -- The production lot.
    region, -- Where they were sold.
    centre,
    file,
    sheet,
    line,
    file_id,
    row_id
from staging.counted_sales
join raw.files using (file_id)
