-- No unit leaves before it enters, and none fails without having been at risk.
select * from clean.life
where not (0 <= entry and entry <= survived and survived <= age and units > 0) or if(failed, entry = age, survived < age)
