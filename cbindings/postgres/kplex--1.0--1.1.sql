\echo Use "ALTER EXTENSION kplex UPDATE" to load this file. \quit

CREATE FUNCTION kplex_version() RETURNS text AS 'MODULE_PATHNAME', 'pg_kplex_version' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION kplex_version() IS 'the version of the library';

CREATE FUNCTION kplex_describe(name text, last_option text, OUT arguments text, OUT result text, OUT purpose text)
AS 'MODULE_PATHNAME', 'pg_kplex_describe' LANGUAGE C STRICT;

-- Each function takes any option in `options`, so a later one needs no new signature. Those up to `last_option`
-- are parameters too; naming it keeps the signatures the same whichever library runs this script.
--
-- The functions of 1.0 stay as they are, since views and grants depend on them. An overload would make a call
-- with an untyped fourth argument ambiguous, so the forms that take `options` are named _with.
DO $$
DECLARE
    f record;
BEGIN
    FOR f IN
        SELECT stem || suffix AS name, described.*
        FROM (VALUES
            ('kplex_with', 'sorted'), ('kplex_count_with', 'sorted'), ('kplex_sizes_with', 'sorted'),
            ('kplex_vertices_with', 'sorted'), ('kplex_largest_with', 'sorted'), ('kplex_communities_with', 'outermost'),
            ('kplex_estimate', 'max_size'), ('kplex_check', 'memory_limit'), ('kplex_groups', 'max_results'),
            ('kplex_memberships', 'sorted'), ('kplex_scores', 'sorted'), ('kplex_for_each', 'sorted'), ('kplex_pairs', 'sorted')
        ) AS functions (stem, last_option),
        (VALUES (''), ('_text'), ('_uuid')) AS forms (suffix),
        kplex_describe(stem || suffix, last_option) AS described
    LOOP
        -- The cost keeps the planner from repeating a search in the inner loop of a join.
        EXECUTE pg_catalog.format(
            'CREATE FUNCTION %I(%s) RETURNS %s AS ''MODULE_PATHNAME'', ''pg_kplex_call'' LANGUAGE C VOLATILE COST 10000',
            f.name, f.arguments, f.result);
        EXECUTE pg_catalog.format('COMMENT ON FUNCTION %I(%s) IS %L',
            f.name, pg_catalog.replace(f.arguments, ' DEFAULT NULL', ''), f.purpose);
    END LOOP;
END
$$;

DROP FUNCTION kplex_describe(text, text);
