-- Nothing else in the records looks misleading.
select distinct kind, message from clean.warnings where kind not in ('reject_share', 'silent_centre') order by all
