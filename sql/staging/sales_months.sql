-- One row per model and month with sales, including those after the cut-off.
select
    model_id,
    date_trunc('month', in_service)::date as sales_month,
    -- A serviced unit can't be traced to one of several lots or regions that were sold as quantities.
    not bool_and(by_serial) and count(distinct coalesce(lot, '')) > 1 as has_mixed_lots,
    if(count(distinct coalesce(region, '')) filter (not by_serial) = 1, min(region) filter (not by_serial), null) as sole_region,
    max(if(is_month, last_day(in_service), in_service)) as last_sale,
    bool_or(is_month) as is_month,
    sum(units) filter (not by_serial)::bigint as quantity
from staging.sales_days
group by all
