"""Digest the data whose change is news to a reader. An upgrade that adds a column or a section is not."""

from pipeline.reports.data.queries import QUERIES, digests_of
from pipeline.store.database import Connection

# Changing any of these mails every recipient again. So they name their columns, and hold no estimate.
_NEWS = {
    "life": "select model, entry, survived, age, failed, units from clean.life",
    "counts": "select model, visits, rejected_rows from results.data_quality",
    "warnings": f"select model, kind, file, centre, day, found, total from ({QUERIES['warnings']})",
    "alarms": f"select model, month, kind, subject from ({QUERIES['alarms']})",
    "verdict": "select model, requirement, verdict from results.verdict where verdict is not null",
    "settings": """
        select model, family, life_unit, rated_life, warranty_months,
            if(design_source = 'configured', design_reliability, null) as design_reliability, bound_level,
            interval_level, weibayes_shape, reporting_window_months, log_start, required_reliability,
            required_mtbf_hours, repair_cost, currency, bayes_split, hidden_hours, known_hours, waiting_hours,
            repair_hours, pickup_hours
        from clean.model_settings
    """,
    # Only models that have such a setting get a row.
    "record_settings": """
        select model, late_days, after_warranty_share, shelf_months, design_change, season_factors,
            median_use_years, corrections_off
        from clean.model_settings
        where coalesce(late_days, after_warranty_share, shelf_months, median_use_years) is not null
            or design_change is not null or coalesce(season_factors, corrections_off) is not null
    """,
    "stated_gaps": """
        select model, centre, last_day, if(kind = 'centre_gap', first_day, null) as first_day
        from results.record_flaws where centre is not null and p_value is null
    """,
    "lab": "select model, celsius, volts, entry, survived, age, failed, units from clean.lab_life",
    "lab_settings": """
        select model, lab_unit, use_celsius, use_volts, drop_min_r_squared, drop_max_life_change
        from clean.model_settings where lab_unit is not null
    """,
    "design": "select model, sha256 from results.sources where kind = 'design'",
    "has_prediction": "select model, design_reliability is null as is_missing from results.prediction",
}


def news_digests(db: Connection) -> dict[str, str]:
    return digests_of(db, _NEWS)
