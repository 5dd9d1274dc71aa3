"""Declare the query of what a model's figures rest on, which the verdict and the key figures share."""

EVIDENCE = """
    select
        model, youngest_age as youngest, watched_age as oldest, failures, uncounted_repairs as uncounted,
        if(population = 'installed_base', units, null) as units,
        population <> 'life_data' and refused_files + nameless_rejected_rows > 0 as has_unread,
        bound_level, interval_level
    from results.models
    join results.data_quality using (model)
    join clean.model_settings using (model)
"""
"""A row per field model, with the fields of `stats.evidence.Evidence` but for `is_in_doubt`."""
