-- Every centre has sent recent records.
select message from clean.warnings where kind = 'silent_centre'
