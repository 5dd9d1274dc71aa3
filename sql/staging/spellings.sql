-- One row per spelling of a model. Large tables hold `model_id`, which sorts as the name does: numbers are joined,
-- grouped and stored several times faster than text.
select spelling, model, if(model is null, null, dense_rank() over (order by model))::int as model_id, problem
from clean.model_names
