-- One row per group of like units that were sold by the cut-off and never came in.
with taken as (
    select sale_id as row_id, count(*) as taken from staging.serviced_units where sale_id is not null group by sale_id
)

select model, in_service, retired, lot, region, sum(quantity - coalesce(taken, 0))::bigint as units
from clean.sales
left join taken using (row_id)
where in_service <= (select cut_off from clean.cut_off)
group by all
having units > 0
