-- One row per row of a life file, with its model and outcome.
-- A life table is a snapshot whose rows name no unit, so a file's later version replaces the earlier
-- one's rows for the models that it holds: adding them would count every unit twice.
with named as (
    select
        life.* exclude (problem),
        model,
        file,
        coalesce(life.problem, model_names.problem) as problem,
        coalesce(celsius, volts) is not null as is_stressed,
        files.life_unit as headed_unit
    from staging.life
    join raw.files using (file_id)
    left join clean.model_names using (spelling)
),

judged as (
    select
        named.* exclude (problem, headed_unit),
        file_id < max(file_id) filter (problem is null) over (partition by file, model) as is_replaced,
        case
            when problem is not null then problem
            when coalesce(headed_unit, unheaded_unit) <> if(is_stressed, lab_unit, life_unit) then format(
                'The time is in {}, and a later file has this model''s in {}. Give all its files one unit.',
                coalesce(headed_unit, unheaded_unit), if(is_stressed, lab_unit, life_unit)
            )
            when failed and entry = age and age > 0
                then 'The unit fails at the age at which it enters, so it was never at risk. Correct one of them.'
        end as reason
    from named
    left join clean.model_settings using (model)
)

select
    * exclude (is_replaced),
    case when is_replaced then 'duplicate' when reason is not null then 'rejected' else 'used' end as outcome
from judged
