-- Every model's last month has the exposure and the failures of its life table.
with last_months as (
    select * from clean.monthly_totals qualify month = max(month) over (partition by model)
)

select model, models.exposure, months.exposure as monthly_exposure, models.failures, months.failures as monthly_failures
from results.models
full join last_months as months using (model)
where models.exposure is distinct from months.exposure or models.failures is distinct from months.failures
