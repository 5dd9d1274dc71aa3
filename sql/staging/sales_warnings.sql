-- One row per sign that sales files disagree, or count the same sales twice.
with revised_sales as (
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
        join staging.spellings using (spelling)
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
)

select 'revised_sales' as kind, * from revised_sales
union all by name select 'overlapping_sales' as kind, * from overlapping_sales
union all by name select 'overlapping_sales' as kind, * from twin_sellers
union all by name select 'overlapping_sales' as kind, * from dropped_sales
