-- The year of construction or reconstruction in force, with the editions for which it is.
-- Agencies correct these years and report rebuilds late, so the latest report wins for every
-- edition after the year that it names. Earlier editions take the latest of their own reports.
WITH RECURSIVE reports AS NOT MATERIALIZED (
    SELECT bridge, year, greatest(
        if(year_built <= year, year_built, NULL),
        if(year_reconstructed <= year, year_reconstructed, NULL)
    ) AS reported
    FROM history
), eras (bridge, built, earliest, last_edition, reported_at_once) AS (
    SELECT
        bridge, arg_max(reported, year), min(year), max(year),
        coalesce(list(year) FILTER (reported = year), [])
    FROM reports
    GROUP BY bridge
    UNION ALL
    SELECT bridge, arg_max(reported, year), min(year), max(year), any_value(reported_at_once)
    FROM reports JOIN eras USING (bridge)
    WHERE earliest <= built AND year < if(built IN reported_at_once, built, built + 1)
    GROUP BY bridge
)
SELECT
    bridge,
    built::DOUBLE AS built,
    if(built IN reported_at_once, built, built + 1)::SMALLINT AS first_edition,
    last_edition
FROM eras
WHERE built IS NOT NULL
ORDER BY bridge, last_edition
