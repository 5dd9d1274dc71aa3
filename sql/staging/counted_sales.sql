-- One row per sales row that counts, including those after the cut-off.
-- @materialized view
select model, model_id, sales.* exclude (spelling, problem)
from staging.sales
anti join staging.sales_set_aside using (row_id)
join staging.spellings using (spelling)
