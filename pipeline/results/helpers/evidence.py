"""Declare the query of what a model's figures rest on, which the verdict and the key figures share."""

EVIDENCE = """
    select
        model,
        coalesce(corrected.youngest_age, models.youngest_age) as youngest,
        least(corrected.oldest_age, watched_age) as oldest,
        models.failures,
        uncounted_repairs as uncounted,
        if(population = 'installed_base', units, null) as units,
        population <> 'life_data' and refused_files + nameless_rejected_rows > 0 as has_unread,
        bound_level, interval_level
    from results.models
    join results.corrected using (model)
    join results.data_quality using (model)
    join clean.model_settings using (model)
"""
"""A row per field model, with the fields of `stats.evidence.Evidence` that don't depend on the law."""
