"""Write the configuration as tables, so that SQL can use it and a figure can be traced to its settings."""

from dataclasses import replace
from datetime import date
from typing import Any

import polars as pl

from pipeline.common.units import HOURS, HOURS_A_YEAR, year_in
from pipeline.config import Config
from pipeline.ingest.load.design_files import DESIGN_FILES
from pipeline.ingest.load.keywords import KEYWORD_TABLES, write_module_keywords
from pipeline.ingest.load.names import MODEL_NAMES, write_model_names
from pipeline.ingest.load.raw_tables import FILES, TYPED
from pipeline.store import database
from pipeline.store.tables import CENTRE, MODEL, Table, count, day, flag, number, probability, text

MODEL_SETTINGS = Table(
    "clean.model_settings",
    "One row per model, with the settings in force. Ages are in the model's unit.",
    (
        MODEL,
        text("family", "The group of models that lend each other a prior and a shape."),
        text("life_unit", "The unit of its ages: `hours`, or a life file's own."),
        text("unheaded_unit", "The unit of a life file whose heading names none."),
        text("lab_unit", "The unit of the ages in its accelerated tests; NULL if it has none."),
        number("year", "One year in that unit; NULL if it is no unit of time."),
        number("rated_life", "The age to which the bounds refer; NULL if it is not known in that unit."),
        count("warranty_months", "The length of the warranty."),
        number("warranty_age", "The age at which the warranty ends; NULL if the unit is not time."),
        probability("design_reliability", "The design's estimate of reliability over the rated life."),
        text(
            "design_source", "`configured`, or `predicted` from the design files; NULL without an estimate."
        ),
        probability("bound_level", "The level of one-sided bounds."),
        probability("interval_level", "The level of two-sided intervals."),
        number("weibayes_shape", "The Weibull shape that is taken as known."),
        count("reporting_window_months", "For how long after its sale a unit's failure gets reported."),
        day("log_start", "The day from which the service log is complete."),
        count("late_days", "For how many days before the cut-off no centre's records are complete."),
        probability("after_warranty_share", "The share of failures after the warranty that is reported."),
        number("shelf_months", "The mean time from the sales file's date to first use."),
        day("design_change", "The day from which units of the present design went into service."),
        text("season_factors", "The failure rate's factors from January to December, joined by commas."),
        number("median_use_years", "The age by which half of the units have left use unreported."),
        text("corrections_off", "The kinds of flaw that are not allowed for, joined by commas."),
        probability("required_reliability", "The reliability that is required over the rated life."),
        number("required_mtbf_hours", "The MTBF that is required, in hours."),
        number("repair_cost", "What one repair costs, in `currency`."),
        text("currency", "The currency of `repair_cost`."),
        day("bayes_split", "Records before this day make the prior of the Bayesian Weibull scale."),
        number("hidden_hours", "A survey's mean hours from a failure until it is noticed."),
        number("known_hours", "A survey's mean hours from then until the unit is brought in."),
        number("waiting_hours", "A survey's mean hours from then until work starts."),
        number("repair_hours", "A survey's mean hours of diagnosis and repair."),
        number("pickup_hours", "A survey's mean hours from then until the unit is collected."),
        number("use_celsius", "The temperature in use, to which accelerated tests are carried."),
        number("use_volts", "The voltage in use."),
        probability("drop_min_r_squared", "The least r² at which an accelerated test may be dropped."),
        number("drop_max_life_change", "The greatest relative change of life in use that this may cause."),
    ),
)
RUN_SETTINGS = Table(
    "clean.run_settings",
    "One row, with the settings that belong to no model.",
    (
        day("as_of", "Later records are ignored: `--as-of`, or else the day of the run."),
        flag("is_back_dated", "`--as-of` was given, so these results are never mailed."),
        probability("max_reject_share", "The share of rejected rows above which a file earns a warning."),
        count("silent_days", "The days without a record after which a centre earns a warning."),
    ),
)
ALARM_SETTINGS = Table(
    "clean.alarm_settings",
    "One row, with the thresholds of `[alarms]`.",
    (
        probability("false_alarm_rate", "The accepted chance of a false alarm of one kind in any model."),
        probability("model_false_alarm_rate", "The same for one model, for trend and cohort alarms."),
        count("trend_months", "The longest span of latest months that is tested for a trend."),
        count("min_failures", "The fewest failures that raise a trend or cohort alarm."),
        number("min_ratio", "The least ratio of observed to expected failures that raises one."),
    ),
)
CENTRE_SETTINGS = Table(
    "clean.centre_settings",
    "One row per centre that has settings, with the days that they say its records cover.",
    (
        CENTRE,
        day("records_from", "The first day that its records cover."),
        day("records_to", "The last day that they cover."),
        count("late_days", "For how many days before the cut-off they are not complete."),
    ),
)
CONFIGURED = Table(
    "staging.configured_settings",
    "One row per model, with its settings before a predicted design estimate is filled in.",
    (
        *MODEL_SETTINGS.columns,
        number("design_hours", "The rated life in hours; `rated_life_years` if the unit is not time."),
    ),
)
SETTINGS_IN_FORCE = """
    select settings.* exclude (design_hours) replace (
        coalesce(settings.design_reliability, designs.design_reliability) as design_reliability,
        case
            when settings.design_reliability is not null then 'configured'
            when designs.design_reliability is not null then 'predicted'
        end as design_source
    )
    from staging.configured_settings as settings left join staging.designs using (model)
    order by model
"""
"""The SELECT that makes `MODEL_SETTINGS`, where a configured design estimate wins over a predicted one."""
TABLES = tuple(
    replace(table, group="settings")
    for table in (MODEL_NAMES, *KEYWORD_TABLES, CONFIGURED, RUN_SETTINGS, ALARM_SETTINGS, CENTRE_SETTINGS)
)
READS = (FILES.name, DESIGN_FILES.name, *(table.name for table in TYPED.values()))

_FIELD_MODELS = """
    select model
    from clean.model_names
    semi join (select spelling from staging.service union select spelling from staging.sales) using (spelling)
"""


def write_settings(db: database.Connection, config: Config, today: date, as_of: date | None) -> None:
    write_model_names(db, config)
    write_module_keywords(db, config.modules)
    run = {"as_of": as_of or today, "is_back_dated": as_of is not None} | config.quality.model_dump()
    database.write(db, ALARM_SETTINGS, pl.DataFrame([config.alarms.model_dump()]))
    database.write(db, RUN_SETTINGS, pl.DataFrame([run]))
    spans = {column.name: column.polars_type for column in CENTRE_SETTINGS.columns}
    centres = [own.model_dump(include={*spans}) | {"centre": name} for name, own in config.centres.items()]
    database.write(db, CENTRE_SETTINGS, pl.DataFrame(centres, spans))
    headed_units, lab_units = _headed_units(db, is_stressed=False), _headed_units(db, is_stressed=True)
    field_models = {model for (model,) in db.execute(_FIELD_MODELS).fetchall()}
    headed_units = {
        model: unit for model, unit in lab_units.items() if model not in field_models
    } | headed_units
    columns = {column.name for column in MODEL_SETTINGS.columns}
    rows: list[dict[str, Any]] = []
    models = db.execute("select distinct model from clean.model_names where model is not null order by model")
    for (model,) in models.fetchall():
        settings = config.for_model(model)
        is_life_data = model in headed_units
        unheaded_unit = settings.life_unit or HOURS
        unit = (headed_units[model] or unheaded_unit) if is_life_data else HOURS
        year = year_in(unit)
        own_rated_life = settings.rated_life if is_life_data else None
        rated_life = own_rated_life or (year and year * settings.rated_life_years)
        years = rated_life / year if rated_life and year else settings.rated_life_years
        rows.append(
            {name: _cell(value) for name, value in settings.model_dump(include=columns).items()}
            | {"model": model, "life_unit": unit, "unheaded_unit": unheaded_unit, "year": year}
            | {"rated_life": rated_life, "design_hours": years * HOURS_A_YEAR}
            | {"warranty_age": year and year * settings.warranty_months / 12}
            | {"lab_unit": (lab_units[model] or unheaded_unit) if model in lab_units else None}
        )
    database.write(db, CONFIGURED, pl.DataFrame(rows, infer_schema_length=None))


def _cell(setting: object) -> object:
    return (", ".join(map(str, setting)) or None) if isinstance(setting, list) else setting


def _headed_units(db: database.Connection, *, is_stressed: bool) -> dict[str, str | None]:
    """Return the unit that each model's latest life file names."""
    select = """
        select model, arg_max_null(life_unit, file_id)
        from staging.life
        join raw.files using (file_id)
        join clean.model_names using (spelling)
        where life.problem is null and (coalesce(celsius, volts) is not null) = ?
        group by model
    """
    return dict(db.execute(select, [is_stressed]).fetchall())
