-- One row per model with field records and each of the `trend_months` month's ends before the cut-off's.
select
    model_id,
    model,
    months_back::smallint as months_back,
    last_day(cut_off - to_months(months_back::int)) as as_of,
    if(first_sale_month <= as_of, 'installed_base', 'service_log') as population
from staging.field_models, (select unnest(generate_series(1, trend_months)) as months_back from clean.alarm_settings)
