-- One row per alarm that is now raised. Model, month, kind and subject identify it from run to run.
-- `results.alarm_tests` has the tests that found nothing too.
-- @group alarms
select
    model,
    month, -- A cohort's first sales month; for other kinds the cut-off's month.
    kind, -- `trend`, `cohort` or `target`.
    subject, -- A cohort's lot, or its sales month as YYYY-MM; otherwise empty.
    test, -- `latest_months`, `sales_month`, `lot`, `reliability` or `mtbf`.
    months, -- For a trend, how many latest months it spans, the cut-off's included.
    observed, -- The failures that were counted.
    expected, -- How many there would be if nothing were amiss.
    p_value, -- The chance of so many or more if nothing were amiss.
    threshold -- The p-value at or below which the test raises an alarm.
from results.alarm_tests
where is_raised
qualify row_number() over (partition by model, month, kind, subject order by p_value / threshold, months, test) = 1
order by model, kind, month, subject
