-- No model is shown to fall short of its required reliability or MTBF.
select * from results.alarms where kind = 'target'
