-- One row per model with field records: what was watched. A service log has no start and no window.
select
    model,
    population,
    cut_off,
    if(population = 'installed_base', log_start, null) as log_start,
    if(population = 'installed_base', to_months(reporting_window_months::int), null) as reporting_window
from staging.populations
join clean.model_settings using (model)
cross join clean.cut_off
