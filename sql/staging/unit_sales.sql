-- One row per serviced unit that a sale accounts for: by its serial, or else out of a quantity sold in its
-- month, on its own day where that is possible. First come, first served.
with units as (
    select counted.model, unit, counted.in_service, any_value(sale_id) as sale_id, min(counted.received) as first_visit
    from staging.counted_visits as counted
    join staging.dated_service using (row_id)
    group by all
),

quantities as (
    select row_id as sale_id, model, in_service, date_trunc('month', in_service) as month, quantity
    from clean.sales
    where serial_key is null and quantity > 0
),

seeking as (
    select model, unit, in_service, first_visit, date_trunc('month', in_service) as month
    from units
    semi join quantities using (model)
    where sale_id is null
),

-- Units queue for the places in their day's rows; a row holds the places up to its running total.
day_queue as (
    select *, row_number() over (partition by model, in_service order by first_visit, unit) as place from seeking
),

day_places as (
    select *, sum(quantity) over (partition by model, in_service order by sale_id) as last_place from quantities
),

by_day as (
    select queue.model, unit, sale_id
    from day_queue as queue
    asof join day_places as places
        on places.model = queue.model and places.in_service = queue.in_service and queue.place <= places.last_place
),

month_queue as (
    select *, row_number() over (partition by model, month order by first_visit, unit) as place
    from seeking
    anti join by_day using (model, unit)
),

left_over as (
    select quantities.* replace (quantity - coalesce(taken, 0) as quantity)
    from quantities
    left join (select sale_id, count(*) as taken from by_day group by sale_id) using (sale_id)
),

month_places as (
    select *, sum(quantity) over (partition by model, month order by in_service, sale_id) as last_place
    from left_over
    where quantity > 0
),

by_month as (
    select queue.model, unit, sale_id
    from month_queue as queue
    asof join month_places as places
        on places.model = queue.model and places.month = queue.month and queue.place <= places.last_place
)

-- A serial sold in a bare month gets its own date only when it comes in, like a unit from a quantity.
select model, unit, sale_id, if(sale_id in (select row_id from clean.sales where is_month), 'quantity', 'serial') as matched_by
from units
where sale_id is not null
union all select model, unit, sale_id, 'quantity' from by_day
union all select model, unit, sale_id, 'quantity' from by_month
