-- One row per sign that the records may mislead. None stops a run.
with open_rejections as (
    select file_id, count(*) as rejected from clean.rejected_rows where is_open group by file_id
),

reject_share as (
    select
        file_id,
        file as subject,
        open_rejections.rejected as found,
        rows_read as total,
        format(
            '{}: {:,} of {:,} rows ({:.0f}%) are rejected. See them with `fieldlife check`, or in rejected/.',
            file, found, total, 100 * found / total
        ) as message
    from clean.file_counts
    join open_rejections using (file_id)
    where found > total * (select max_reject_share from clean.run_settings)
),

centre_days as (
    select centre, max(received) as last_record, min(as_of - received) as silence
    from staging.dated_service, clean.run_settings
    where reason is null and received <= as_of
    group by centre
),

silent_centre as (
    select
        centre,
        centre as subject,
        last_record as day,
        format(
            '{} has sent no record since {}. {} Ask for its export, or raise quality.silent_days.',
            if(centre = '', 'The service log', 'The centre ' || centre),
            last_record,
            if(
                last_record < cut_off,
                'Its units still gather exposure, so reliability looks better than it is.',
                'The results end on that day.'
            )
        ) as message
    from centre_days, clean.run_settings, clean.cut_off
    where silence > silent_days
),

last_days as (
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

revised_sales as (
    select
        model,
        count(distinct (in_service, lot, region)) as found,
        format(
            '{}: a later file replaced the quantity sold on {:,} dates, the first {}, with a different one. If the '
                || 'files are different sellers'' and should add up, give each a folder under inbox/sales.',
            model, found, min(in_service)
        ) as message
    from (
        select model, in_service, upper(lot) as lot, upper(region) as region, sum(quantity) as total
        from staging.sales
        join clean.model_names using (spelling)
        join raw.files using (file_id)
        where serial_key is null and sales.problem is null
        group by model, centre, in_service, is_month, upper(sales.lot), upper(sales.region), file_id
        qualify total <> arg_max(total, file_id) over (
            partition by model, centre, in_service, is_month, upper(sales.lot), upper(sales.region)
        )
    )
    group by model
),

sale_forms as (
    select
        model,
        centre,
        date_trunc('month', in_service)::date as day,
        file || coalesce(' (' || sheet || ')', '') as file,
        (bool_or(serial_key is not null), bool_or(not is_month), bool_or(lot is not null), bool_or(region is not null)) as form,
        bool_or(serial_key is null) as has_quantities
    from clean.sales
    where model in (select model from clean.sales where serial_key is null)
    group by model, centre, day, sales.file, sheet
),

overlapping_sales as (
    select
        model,
        min(day) as day,
        count(*) as found,
        format(
            '{}: sales of {:,} months, the first {}, come in different detail from {}, with different totals, and '
                || 'were added up. If they are the same sales, `fieldlife forget` one file.',
            model, found, strftime(min(day), '%Y-%m'), arg_min(files, day)
        ) as message
    from (
        select model, day, string_agg(file, ' and ' order by file) as files
        from sale_forms
        group by model, centre, day
        having count(distinct form) > 1 and bool_or(has_quantities)
    )
    group by model
),

sellers as (
    select model, in_service, count(distinct quantity) = 1 as is_same, string_agg(centre, ', ' order by centre) as folders
    from (
        select model, in_service, lot, region, centre, sum(quantity) as quantity
        from clean.sales
        where serial_key is null
        group by all
    )
    group by model, in_service, lot, region
    having count(*) > 1
),

twin_sellers as (
    select
        model,
        min(in_service) filter (is_same) as day,
        count(distinct date_trunc('month', in_service)) filter (is_same) as found,
        format(
            '{}: folders of inbox/sales ({}) have the same quantities on the same dates, the first {}, and were '
                || 'added up. If they are the same sales, put the files in one folder.',
            model, min(folders), day
        ) as message
    from sellers
    group by model
    having 2 * count(*) filter (is_same) > count(*)
),

version_spans as (
    select file, file_id, model, min(in_service) as first_day, max(in_service) as last_day
    from clean.sales
    where serial_key is null
    group by all
),

-- A quantity that a later version of its file leaves out, among dates that it covers, may have been redated.
dropped_sales as (
    select
        model,
        min(in_service) as day,
        count(distinct date_trunc('month', in_service)) as found,
        format(
            '{}: a later version of {} covers {} but lacks that day''s quantity, which still counts. If it was '
                || 'corrected away, `fieldlife forget` the earlier version.',
            model, arg_min(file, (in_service, file)), day
        ) as message
    from clean.sales
    semi join version_spans as later
        on later.file = sales.file and later.model = sales.model and later.file_id > sales.file_id
        and in_service between first_day and last_day
    where serial_key is null
    group by model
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
),

aliases as (
    select
        unnest([spelling, model]) as model,
        spelling as subject,
        serials as found,
        format(
            '"{}" may be "{}": {}. If so, add to fieldlife.toml:{}{}',
            spelling,
            alias_suggestions.model,
            if(serials > 0, format('{:,} of its serials were sold under that name', serials), 'the names are alike'),
            chr(10),
            setting
        ) as message
    from clean.alias_suggestions
),

reading as (
    select file_id, file as subject, format('{}: {}', file, remark) as message from raw.remarks where level = 'warning'
),

warnings as (
    select 'reject_share' as kind, * from reject_share
    union all by name select 'silent_centre' as kind, * from silent_centre
    union all by name select 'lone_record' as kind, * from lone_record
    union all by name select 'common_date' as kind, * from common_date
    union all by name select 'unmatched' as kind, * from unmatched
    union all by name select 'oversold' as kind, * from oversold
    union all by name select 'early_sales' as kind, * from early_sales
    union all by name select 'revised_sales' as kind, * from revised_sales
    union all by name select 'overlapping_sales' as kind, * from overlapping_sales
    union all by name select 'overlapping_sales' as kind, * from twin_sellers
    union all by name select 'overlapping_sales' as kind, * from dropped_sales
    union all by name select 'lost_zeros' as kind, * from lost_zeros
    union all by name select 'alias' as kind, * from aliases
    union all by name select 'reading' as kind, * from reading
)

select
    kind, -- The kind of warning.
    model, -- The model; NULL if the warning is about a file, a centre or the whole home.
    centre, -- The silent centre.
    file_id, -- The file that it is about.
    subject, -- The file, centre or spelling that it is about.
    day, -- The date that it is about.
    found::bigint as found, -- How many rows, units or dates it is about.
    total::bigint as total, -- Out of how many.
    message -- The warning in words, with the mend.
from warnings
order by all
