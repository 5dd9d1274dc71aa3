-- One row per visit up to the cut-off, without its cells. It is a view.
select *, greatest(24 * (received - in_service), if(is_failure, 12, 0))::double as age
from staging.counted_visits
where received <= (select cut_off from clean.cut_off)
