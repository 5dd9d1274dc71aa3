-- One row per sign that units' dates, serials or sales are wrong or missing.
with last_days as (
    select max(received) as newest, max(received, 2)[2] as next_newest, count(*) as days
    from (select distinct received from clean.visits)
),

lone_record as (
    select
        newest as day,
        format(
            '{}, line {}: this visit on {} sets the cut-off, but the one before it was on {}. '
                || 'If its date is mistyped, every sold unit gains exposure that it never had.',
            file, line, newest, next_newest
        ) as message
    from last_days
    join clean.visits on received = newest
    where days >= 10 and newest - next_newest > 365
    order by row_id
    limit 1
),

-- A default in the centre's or the seller's software looks like a day on which a crowd of units was sold.
service_days as (
    select model, units.in_service as day, sum(units) as found, sum(found) over (partition by model) as total
    from clean.units
    where origin in ('service_log', 'unmatched', 'quantity')
    group by model, day
    union all
    select model, in_service, count(*) as found, sum(found) over (partition by model)
    from clean.sales
    where serial_key is not null and not is_month
    group by model, in_service
),

common_date as (
    select
        model,
        day,
        found,
        total,
        format(
            '{}: {:,} of {:,} units went into service on {}. If that is a default or the day on which '
                || 'record-keeping began, their ages are wrong.',
            model, found, total::bigint, day
        ) as message
    from (select * replace (found::bigint as found) from service_days)
    where found >= 10 and found > 0.3 * total
    qualify row_number() over (partition by model order by found desc, day, total) = 1
),

unmatched as (
    select
        model,
        unmatched_units as found,
        serviced_units as total,
        format(
            '{}: {:,} of {:,} serviced units match no sale, and were added to the population. '
                || 'If sales are missing, reliability looks worse than it is.',
            model, found, total
        ) as message
    from results.data_quality
    where unmatched_units > 0
),

sold_months as (
    select model, date_trunc('month', in_service)::date as day, sum(quantity)::bigint as total
    from clean.sales
    where serial_key is null
    group by all
),

serviced_months as (
    select model, date_trunc('month', in_service)::date as day, count(*) as found
    from clean.units
    where origin in ('quantity', 'unmatched')
    group by all
),

oversold as (
    select
        model,
        day,
        found,
        total,
        format(
            '{}: {:,} serviced units went into service in {}, but only {:,} were sold then. Check that month''s sales.',
            model, found, strftime(day, '%Y-%m'), total
        ) as message
    from serviced_months
    join sold_months using (model, day)
    where found > total
),

log_begins as (
    select min(received) as day, count(*) as visits, max(received) - min(received) as span from clean.visits
),

-- The first record comes some time after the log opens, so allow a year, or ten usual gaps between records.
early_sales as (
    select
        model,
        day,
        sum(units) filter (in_service < day)::bigint as found,
        sum(units)::bigint as total,
        format(
            '{}: {:,} of {:,} units were sold before the first service record, of {}. If failures were not '
                || 'logged until then, set log_start, or reliability looks better than it is.',
            model, found, total, day
        ) as message
    from clean.units
    join clean.model_settings using (model)
    cross join log_begins
    where log_start is null and origin <> 'service_log'
    group by model, day, visits, span
    having day - min(in_service) > greatest(365, 10 * span / visits)
),

numeric_serials as (
    select model, serial_key from staging.dated_service where serial_key similar to '[0-9]+' and reason is null
),

lost_zeros as (
    select
        model,
        count(*) as found,
        format(
            '{}: {:,} serials, such as {}, differ from another only in leading zeros, and count as other units. '
                || 'If a spreadsheet dropped the zeros, export that column as text.',
            model, found, min(bare)
        ) as message
    from (
        select model, ltrim(serial_key, '0') as bare
        from (
            select model, serial_key from numeric_serials
            union all
            select model, serial_key from clean.sales where model in (select model from unmatched)
        )
        group by all
        having min(serial_key) <> max(serial_key)
    )
    group by model
)

select 'lone_record' as kind, * from lone_record
union all by name select 'common_date' as kind, * from common_date
union all by name select 'unmatched' as kind, * from unmatched
union all by name select 'oversold' as kind, * from oversold
union all by name select 'early_sales' as kind, * from early_sales
union all by name select 'lost_zeros' as kind, * from lost_zeros
