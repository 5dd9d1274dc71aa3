-- One row per model with field records: what was watched. It is an installed base from the month of its first sale.
-- A service log has no start and no window.
with first_sales as (
    select model_id, min(sales_month) as first_sale_month from staging.sales_months group by model_id
)

select
    model_id,
    model,
    first_sale_month,
    if(first_sale_month <= cut_off, 'installed_base', 'service_log') as population,
    cut_off,
    if(population = 'installed_base', log_start, null) as log_start,
    if(population = 'installed_base', to_months(reporting_window_months::int), null) as reporting_window,
    to_months(warranty_months::int) as warranty
from (select model_id from first_sales union select model_id from staging.visits)
join (select distinct model_id, model from staging.spellings) using (model_id)
join clean.model_settings using (model)
left join first_sales using (model_id)
cross join clean.cut_off
