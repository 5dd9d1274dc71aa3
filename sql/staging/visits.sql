-- One row per visit up to the cut-off, without its cells.
-- @materialized view
select *, greatest(24 * (received - in_service), case when is_failure then 12 else 0 end)::double as age
from staging.counted_visits
where received <= (select cut_off from clean.cut_off)
