-- Every model's failures + suspensions = its units, counted again from the sales, visits and life files.
with sold as (
    select row_id, model, quantity from clean.sales where in_service <= (select cut_off from clean.cut_off)
),

counted as (
    select model, quantity as units from sold
    union all
    select model, count(distinct unit)
    from clean.visits
    anti join (select model, unit from staging.unit_sales semi join sold on sold.row_id = sale_id) using (model, unit)
    group by model
    union all
    select model, units + survivors from staging.life_rows where outcome = 'used' and not is_stressed
),

expected as (
    select model, sum(units) as expected from counted group by model having expected > 0
)

select model, failures, suspensions, units, expected
from results.models
full join expected using (model)
where failures + suspensions <> units or units is distinct from expected
