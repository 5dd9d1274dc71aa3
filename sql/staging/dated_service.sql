-- One row per service row, with its model, its unit, its in-service date, and why it is rejected.
-- The sale's date is taken before the log's, so that failed and sound units are aged by one clock.
-- But a sale gives only its month if it is bare, and a row without a date may have it from the unit's other rows.
with lent as (
    select model, serial_key, min(in_service) as in_service
    from staging.service
    join clean.model_names using (spelling)
    semi join (select serial_key from staging.service where in_service is null) using (serial_key)
    where not is_masked and service.problem is null
    group by all
    having count(in_service) > 0
),

joined as (
    select
        service.* exclude (in_service, problem),
        names.model,
        files.centre,
        sales.row_id as sale_id,
        sales.file as sale_file,
        sales.line as sale_line,
        coalesce(service.in_service, lent.in_service) as logged,
        date_trunc('month', sales.in_service)::date as sale_month,
        case
            when sales.is_month and date_trunc('month', logged) = sale_month then logged
            when sales.is_month and received between sale_month and sales.in_service
                then sale_month + ((received - sale_month) // 2)::int
            else coalesce(sales.in_service, logged)
        end as in_service,
        coalesce(service.problem, names.problem) as problem
    from staging.service
    join raw.files using (file_id)
    left join clean.model_names as names using (spelling)
    left join lent on lent.model = names.model and lent.serial_key = service.serial_key
    left join clean.sales on sales.model = names.model and sales.serial_key = service.serial_key
)

select
    * exclude (problem, in_service_problem, sale_file, sale_line, logged, sale_month),
    case
        when is_masked then serial_key || ' ' || in_service
        else serial_key
    end as unit_key,
    case
        when problem is not null then problem
        when in_service is null then in_service_problem || ' No sales row gives the date for this unit.'
        when received < in_service and sale_id is not null then format(
            'Received on {}, before the sale on {} ({}, line {}): a negative age. Correct one of the dates.',
            received, in_service, sale_file, sale_line
        )
        when received < in_service then format(
            'Received on {}, before it went into service on {}: a negative age. Correct one of the dates.',
            received, in_service
        )
    end as reason
from joined
