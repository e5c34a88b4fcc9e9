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

CREATE FUNCTION kplex_support(internal) RETURNS internal AS 'MODULE_PATHNAME', 'pg_kplex_support' LANGUAGE C STRICT;
COMMENT ON FUNCTION kplex_support(internal) IS 'tells the planner how many rows a call is likely to give';

DO $$
DECLARE
    question pg_catalog.regprocedure;
BEGIN
    FOR question IN
        SELECT p.oid
        FROM pg_catalog.pg_proc AS p
        JOIN pg_catalog.pg_depend AS d ON d.classid = p.tableoid AND d.objid = p.oid AND d.deptype = 'e'
        JOIN pg_catalog.pg_extension AS e ON e.oid = d.refobjid
        WHERE e.extname = 'kplex' AND p.proretset
    LOOP
        EXECUTE pg_catalog.format('ALTER FUNCTION %s SUPPORT kplex_support', question);
    END LOOP;
END
$$;

CREATE FUNCTION kplex_load(name text, edges text, mutual boolean DEFAULT false) RETURNS bigint
AS 'MODULE_PATHNAME', 'pg_kplex_load' LANGUAGE C VOLATILE COST 10000;
COMMENT ON FUNCTION kplex_load(text, text, boolean) IS 'keeps a graph for this connection and role, and gives its number of edges';

CREATE FUNCTION kplex_drop(name text) RETURNS boolean AS 'MODULE_PATHNAME', 'pg_kplex_drop' LANGUAGE C VOLATILE;
COMMENT ON FUNCTION kplex_drop(text) IS 'drops a kept graph, and says whether there was one';

CREATE FUNCTION kplex_graphs() RETURNS TABLE (name text, vertices bigint, edges bigint, bytes bigint, loaded_at timestamptz)
AS 'MODULE_PATHNAME', 'pg_kplex_graphs' LANGUAGE C VOLATILE ROWS 5;
COMMENT ON FUNCTION kplex_graphs() IS 'the graphs that are kept for this connection and role';

CREATE FUNCTION kplex_progress() RETURNS TABLE (pid integer, fraction double precision, found bigint)
AS 'MODULE_PATHNAME', 'pg_kplex_progress' LANGUAGE C VOLATILE ROWS 5;
COMMENT ON FUNCTION kplex_progress() IS 'how far each running search has come';
