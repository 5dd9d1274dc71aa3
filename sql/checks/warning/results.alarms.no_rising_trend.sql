-- No model has had more failures in the latest months than its earlier record leads one to expect.
select * from results.alarms where kind = 'trend'
