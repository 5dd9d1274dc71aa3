-- No file has a high share of rejected rows.
select message from clean.warnings where kind = 'reject_share'
