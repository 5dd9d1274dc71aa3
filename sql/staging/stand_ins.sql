-- One row per serviced unit from a quantity. Until its first visit it was one of that sale's units, with the sale's dates.
select
    model_id,
    first_visit,
    sold_on as in_service,
    greatest(sold_on, log_start) as watched_from,
    least(cut_off, retired, (sold_on + reporting_window)::date) as watched_to
from staging.units
join staging.field_models using (model_id)
where origin = 'quantity'
