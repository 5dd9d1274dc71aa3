-- One row per model with field records. It is an installed base from the month of its first sale.
with first_sales as (
    select model, date_trunc('month', min(in_service))::date as first_sale_month from clean.sales group by model
),

models as (
    select model from first_sales union select model from clean.visits
)

select
    model,
    first_sale_month,
    if(first_sale_month <= cut_off, 'installed_base', 'service_log') as population
from models
left join first_sales using (model)
cross join clean.cut_off
