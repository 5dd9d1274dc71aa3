-- One row per sound service row that repeats a visit, or was replaced by a later version of it.
with sound as (
    select
        row_id, file_id, centre, ticket, model, unit_key, received, in_service, is_failure, is_external,
        hash(in_service, returned, status, product, comment, ticket, module, cause, region, *columns('_hours$')) as wording,
        -- Rows without a serial can be told apart only by all that is known of their unit.
        coalesce(unit_key, format('{} {} {}', centre, in_service, coalesce(ticket, ''))) as likeness
    from staging.dated_service
    where reason is null
),

shared_tickets as (
    select centre, ticket from sound where ticket is not null group by all having min(file_id) < max(file_id)
),

ticketed as (
    select *, count(*) over (partition by centre, ticket, file_id) as ticket_rows
    from sound
    semi join shared_tickets using (centre, ticket)
),

-- A later row replaces an earlier one with its ticket, whatever was corrected. But a ticket that comes back
-- for another unit more than a month away is a number used again, and a ticket that comes back with fewer
-- rows replaces only those of its own units.
lost_by_ticket as (
    select earlier.row_id
    from ticketed as earlier
    semi join ticketed as later
        on later.centre = earlier.centre
        and later.ticket = earlier.ticket
        and later.file_id > earlier.file_id
        and (
            (later.model = earlier.model and later.likeness = earlier.likeness)
            or later.unit_key = earlier.unit_key
            or (abs(later.received - earlier.received) <= 31 and later.ticket_rows >= earlier.ticket_rows)
        )
),

standing as (
    select * from sound anti join lost_by_ticket using (row_id)
),

shared_days as (
    select model, likeness, received, row_number() over () as day_id
    from standing
    group by model, likeness, received
    having count(*) > 1
),

contested as (
    select * from standing join shared_days using (model, likeness, received)
),

-- Identical rows in one file are one visit if they name a unit, and as many units if they don't.
distinct_in_file as (
    select *, max(file_id) over (partition by day_id, wording) as last_told
    from contested
    qualify unit_key is null or row_number() over (partition by day_id, wording, file_id order by row_id) = 1
),

-- A unit's day has as many visits as the file that lists most. Files' rows are paired by their outcome, so
-- that a later file with only the test of that day does not hide the repair.
slotted as (
    select
        *,
        count(*) over (partition by day_id, file_id) as file_visits,
        row_number() over (
            partition by day_id, file_id, is_failure, is_external order by last_told desc, wording, row_id
        ) as slot
    from distinct_in_file
),

latest_in_slot as (
    select *, max(file_visits) over (partition by day_id) as visits
    from slotted
    qualify file_id = max(file_id) over (partition by day_id, is_failure, is_external, slot)
),

kept as (
    select row_id
    from latest_in_slot
    qualify row_number() over (partition by day_id order by file_id desc, is_failure desc, row_id) <= visits
)

select row_id from lost_by_ticket
union all
select row_id from contested anti join kept using (row_id)
