-- No sales month or lot fails more often than its model's other units at the same ages.
select * from results.alarms where kind = 'cohort'
