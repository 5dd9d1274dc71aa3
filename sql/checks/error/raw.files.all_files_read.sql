-- No file is refused.
select file, reason from raw.files where needs_mending
