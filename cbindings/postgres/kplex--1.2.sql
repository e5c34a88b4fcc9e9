\echo Use "CREATE EXTENSION kplex" or "ALTER EXTENSION kplex UPDATE" to load this file. \quit

-- This makes version 1.2 from nothing, or from any earlier version.

CREATE OR REPLACE FUNCTION kplex_version() RETURNS text AS 'MODULE_PATHNAME', 'pg_kplex_version' LANGUAGE C STABLE PARALLEL SAFE;
COMMENT ON FUNCTION kplex_version() IS 'the version of the library';

CREATE OR REPLACE FUNCTION kplex_support(internal) RETURNS internal AS 'MODULE_PATHNAME', 'pg_kplex_support' LANGUAGE C STRICT;
COMMENT ON FUNCTION kplex_support(internal) IS 'tells the planner how many rows a call is likely to give';

CREATE OR REPLACE FUNCTION kplex_drop(name text) RETURNS boolean AS 'MODULE_PATHNAME', 'pg_kplex_drop' LANGUAGE C VOLATILE;
COMMENT ON FUNCTION kplex_drop(text) IS 'drops a kept graph, and says whether there was one';

CREATE OR REPLACE FUNCTION kplex_graphs() RETURNS TABLE (name text, vertices bigint, edges bigint, bytes bigint, loaded_at timestamptz)
AS 'MODULE_PATHNAME', 'pg_kplex_graphs' LANGUAGE C VOLATILE ROWS 5;
COMMENT ON FUNCTION kplex_graphs() IS 'the graphs that are kept for this connection and role';

CREATE OR REPLACE FUNCTION kplex_progress() RETURNS TABLE (pid integer, fraction double precision, found bigint)
AS 'MODULE_PATHNAME', 'pg_kplex_progress' LANGUAGE C VOLATILE ROWS 5;
COMMENT ON FUNCTION kplex_progress() IS 'how far each running search has come';

DO $$
DECLARE
    f record;
    earlier pg_catalog.oid[];
    one pg_catalog.regprocedure;
    made pg_catalog.regprocedure;
    caller text;
BEGIN
    FOR f IN
        SELECT stem || suffix AS name, stem || '_with' || suffix AS twin, purpose,
            pg_catalog.replace(arguments, 'KEY', key) AS arguments, pg_catalog.replace(result, 'KEY', key) AS result
        FROM (VALUES
            -- BEGIN questions, which `make generate` writes
            ('kplex',
             'edges text, "k" bigint, "min_size" bigint, options jsonb DEFAULT NULL, "max_results" bigint DEFAULT NULL, "sorted" boolean DEFAULT NULL, "containing" KEY[] DEFAULT NULL, "connected" boolean DEFAULT NULL, "max_size" bigint DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "mutual" boolean DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'TABLE ("plex_id" bigint, "size" bigint, "members" KEY[])',
             'the maximal k-plexes of at least min_size members'),
            ('kplex_count',
             'edges text, "k" bigint, "min_size" bigint, options jsonb DEFAULT NULL, "containing" KEY[] DEFAULT NULL, "connected" boolean DEFAULT NULL, "max_size" bigint DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "mutual" boolean DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'bigint',
             'the number of maximal k-plexes'),
            ('kplex_sizes',
             'edges text, "k" bigint, "min_size" bigint, options jsonb DEFAULT NULL, "containing" KEY[] DEFAULT NULL, "connected" boolean DEFAULT NULL, "max_size" bigint DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "mutual" boolean DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'TABLE ("size" bigint, "count" bigint)',
             'the number of maximal k-plexes of each size'),
            ('kplex_vertices',
             'edges text, "k" bigint, "min_size" bigint, options jsonb DEFAULT NULL, "containing" KEY[] DEFAULT NULL, "connected" boolean DEFAULT NULL, "max_size" bigint DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "mutual" boolean DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'TABLE ("vertex" KEY, "count" bigint, "largest" bigint)',
             'for each vertex, how many maximal k-plexes hold it, and the size of the largest'),
            ('kplex_largest',
             'edges text, "k" bigint, "min_size" bigint DEFAULT NULL, options jsonb DEFAULT NULL, "top" bigint DEFAULT NULL, "max_results" bigint DEFAULT NULL, "sorted" boolean DEFAULT NULL, "rank" text DEFAULT NULL, "containing" KEY[] DEFAULT NULL, "connected" boolean DEFAULT NULL, "max_size" bigint DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "within" double precision DEFAULT NULL, "mutual" boolean DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'TABLE ("plex_id" bigint, "size" bigint, "members" KEY[])',
             'the largest maximal k-plexes'),
            ('kplex_communities',
             'edges text, "k" bigint, "min_size" bigint, options jsonb DEFAULT NULL, "max_results" bigint DEFAULT NULL, "sorted" boolean DEFAULT NULL, "rank" text DEFAULT NULL, "overlap" bigint DEFAULT NULL, "outermost" boolean DEFAULT NULL, "containing" KEY[] DEFAULT NULL, "connected" boolean DEFAULT NULL, "max_size" bigint DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "mutual" boolean DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'TABLE ("community_id" bigint, "size" bigint, "members" KEY[])',
             'the unions of maximal k-plexes that overlap'),
            ('kplex_estimate',
             'edges text, "k" bigint, "min_size" bigint, options jsonb DEFAULT NULL, "containing" KEY[] DEFAULT NULL, "connected" boolean DEFAULT NULL, "max_size" bigint DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "mutual" boolean DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'TABLE ("count" double precision, "count_low" double precision, "count_high" double precision, "seconds" double precision, "seconds_low" double precision, "seconds_high" double precision)',
             'the likely number of maximal k-plexes, and the seconds that counting them would take'),
            ('kplex_check',
             'edges text, "k" bigint, "sets" jsonb, options jsonb DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "mutual" boolean DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'TABLE ("set_id" bigint, "verdict" text, "vertex" KEY)',
             'for each set, whether it is a maximal k-plex'),
            ('kplex_groups',
             'edges text, "k" bigint, "min_size" bigint DEFAULT NULL, options jsonb DEFAULT NULL, "top" bigint DEFAULT NULL, "max_results" bigint DEFAULT NULL, "rank" text DEFAULT NULL, "fringe" double precision DEFAULT NULL, "extend" boolean DEFAULT NULL, "containing" KEY[] DEFAULT NULL, "connected" boolean DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "within" double precision DEFAULT NULL, "mutual" boolean DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'TABLE ("group_id" bigint, "size" bigint, "members" KEY[], "fringe_members" KEY[], "extension_members" KEY[])',
             'distinct groups: a largest k-plex, then a largest among the vertices that are left, and so on'),
            ('kplex_memberships',
             'edges text, "k" bigint, "min_size" bigint DEFAULT NULL, options jsonb DEFAULT NULL, "question" text DEFAULT NULL, "top" bigint DEFAULT NULL, "sorted" boolean DEFAULT NULL, "rank" text DEFAULT NULL, "overlap" bigint DEFAULT NULL, "outermost" boolean DEFAULT NULL, "fringe" double precision DEFAULT NULL, "extend" boolean DEFAULT NULL, "containing" KEY[] DEFAULT NULL, "connected" boolean DEFAULT NULL, "max_size" bigint DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "mutual" boolean DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'TABLE ("group_id" bigint, "vertex" KEY, "role" text)',
             'each vertex of each group, and its role'),
            ('kplex_scores',
             'edges text, "k" bigint, "min_size" bigint DEFAULT NULL, options jsonb DEFAULT NULL, "question" text DEFAULT NULL, "top" bigint DEFAULT NULL, "sorted" boolean DEFAULT NULL, "rank" text DEFAULT NULL, "overlap" bigint DEFAULT NULL, "outermost" boolean DEFAULT NULL, "fringe" double precision DEFAULT NULL, "extend" boolean DEFAULT NULL, "containing" KEY[] DEFAULT NULL, "connected" boolean DEFAULT NULL, "max_size" bigint DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "within" double precision DEFAULT NULL, "mutual" boolean DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'TABLE ("group_id" bigint, "size" bigint, "edges" bigint, "density" double precision, "conductance" double precision, "key" text, "weight" double precision, "cohesion" double precision, "members" KEY[], "upper_bound" bigint)',
             'for each group, how tight its core is, and how well it stands apart'),
            ('kplex_ties',
             'edges text, "k" bigint, "min_size" bigint DEFAULT NULL, options jsonb DEFAULT NULL, "question" text DEFAULT NULL, "top" bigint DEFAULT NULL, "sorted" boolean DEFAULT NULL, "rank" text DEFAULT NULL, "overlap" bigint DEFAULT NULL, "outermost" boolean DEFAULT NULL, "fringe" double precision DEFAULT NULL, "extend" boolean DEFAULT NULL, "containing" KEY[] DEFAULT NULL, "connected" boolean DEFAULT NULL, "max_size" bigint DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "mutual" boolean DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'TABLE ("group_id" bigint, "u" KEY, "v" KEY, "tied" bigint, "weight" double precision)',
             'each pair of each group''s core, whether it is tied, and how strongly'),
            ('kplex_items',
             'edges text, "k" bigint, "min_size" bigint DEFAULT NULL, options jsonb DEFAULT NULL, "question" text DEFAULT NULL, "top" bigint DEFAULT NULL, "sorted" boolean DEFAULT NULL, "rank" text DEFAULT NULL, "overlap" bigint DEFAULT NULL, "outermost" boolean DEFAULT NULL, "fringe" double precision DEFAULT NULL, "extend" boolean DEFAULT NULL, "containing" KEY[] DEFAULT NULL, "connected" boolean DEFAULT NULL, "max_size" bigint DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "mutual" boolean DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'TABLE ("group_id" bigint, "item" KEY, "members" bigint, "degree" bigint)',
             'the items that two or more members of each group''s core share'),
            ('kplex_for_each',
             'edges text, "k" bigint, "vertices" KEY[], "min_size" bigint DEFAULT NULL, options jsonb DEFAULT NULL, "question" text DEFAULT NULL, "top" bigint DEFAULT NULL, "sorted" boolean DEFAULT NULL, "rank" text DEFAULT NULL, "fringe" double precision DEFAULT NULL, "extend" boolean DEFAULT NULL, "containing" KEY[] DEFAULT NULL, "connected" boolean DEFAULT NULL, "max_size" bigint DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "mutual" boolean DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'TABLE ("whose" KEY, "group_id" bigint, "size" bigint, "members" KEY[], "fringe_members" KEY[], "extension_members" KEY[])',
             'the groups, or the largest k-plexes, around each of some vertices'),
            ('kplex_pairs',
             'edges text, "k" bigint, "min_size" bigint, options jsonb DEFAULT NULL, "containing" KEY[] DEFAULT NULL, "connected" boolean DEFAULT NULL, "max_size" bigint DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "mutual" boolean DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'TABLE ("u" KEY, "v" KEY, "count" bigint)',
             'for each pair of vertices that share a maximal k-plex, how many hold both'),
            ('kplex_report',
             'edges text, options jsonb DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "mutual" boolean DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'TABLE ("note_id" bigint, "note" text)',
             'what making the graph dropped and merged, and the range of its weights'),
            ('kplex_load',
             'name text, edges text, mutual boolean DEFAULT false, options jsonb DEFAULT NULL, "threads" bigint DEFAULT NULL, "memory_limit" bigint DEFAULT NULL, "min_weight" double precision DEFAULT NULL, "repeats" text DEFAULT NULL, "absolute" boolean DEFAULT NULL, "two_mode" boolean DEFAULT NULL, "min_shared" bigint DEFAULT NULL, "max_degree" bigint DEFAULT NULL',
             'bigint',
             'keeps a graph for this connection and role, and gives its number of edges')
            -- END questions
        ) AS questions (stem, arguments, result, purpose),
        (VALUES ('', 'bigint'), ('_text', 'text'), ('_uuid', 'uuid')) AS forms (suffix, key)
        WHERE suffix = '' OR stem NOT IN ('kplex_load', 'kplex_report')
    LOOP
        -- A function's parameters and columns cannot change, so a new one takes the name.
        earlier := ARRAY(
            SELECT p.oid
            FROM pg_catalog.pg_proc AS p
            JOIN pg_catalog.pg_depend AS d ON d.classid = p.tableoid AND d.objid = p.oid AND d.deptype = 'e'
            JOIN pg_catalog.pg_extension AS e ON e.oid = d.refobjid
            WHERE e.extname = 'kplex' AND p.proname IN (f.name, f.twin));
        FOREACH one IN ARRAY earlier LOOP
            EXECUTE pg_catalog.format('ALTER FUNCTION %s RENAME TO %I', one,
                (SELECT proname || '_before_1_2' FROM pg_catalog.pg_proc WHERE oid = one));
        END LOOP;

        -- The cost keeps the planner from repeating a search in the inner loop of a join.
        EXECUTE pg_catalog.format(
            'CREATE FUNCTION %I(%s) RETURNS %s AS ''MODULE_PATHNAME'', %L LANGUAGE C VOLATILE COST 10000 %s',
            f.name, f.arguments, f.result, CASE f.name WHEN 'kplex_load' THEN 'pg_kplex_load' ELSE 'pg_kplex_call' END,
            CASE WHEN f.result LIKE 'TABLE%' THEN 'SUPPORT kplex_support' END);
        SELECT p.oid INTO STRICT made
        FROM pg_catalog.pg_proc AS p
        JOIN pg_catalog.pg_depend AS d ON d.classid = p.tableoid AND d.objid = p.oid AND d.deptype = 'e'
        JOIN pg_catalog.pg_extension AS e ON e.oid = d.refobjid
        WHERE e.extname = 'kplex' AND p.proname = f.name;
        EXECUTE pg_catalog.format('COMMENT ON FUNCTION %s IS %L', made, f.purpose);
        CONTINUE WHEN earlier = '{}';

        -- It has the rights that were granted on those before it. It is open to everyone only if they all were.
        EXECUTE pg_catalog.format('REVOKE ALL ON FUNCTION %s FROM PUBLIC', made);
        FOR caller IN
            SELECT CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::pg_catalog.regrole::text END
                || CASE WHEN pg_catalog.bool_or(is_grantable) THEN ' WITH GRANT OPTION' ELSE '' END
            FROM pg_catalog.pg_proc AS p, pg_catalog.aclexplode(COALESCE(proacl, pg_catalog.acldefault('f', proowner)))
            WHERE p.oid = ANY (earlier)
            GROUP BY grantee
            HAVING grantee <> 0 OR pg_catalog.count(DISTINCT p.oid) = pg_catalog.cardinality(earlier)
        LOOP
            EXECUTE pg_catalog.format('GRANT EXECUTE ON FUNCTION %s TO %s', made, caller);
        END LOOP;
        -- PostgreSQL has taken those rights for the extension's own, which a dump would leave out.
        DELETE FROM pg_catalog.pg_init_privs WHERE classoid = 'pg_catalog.pg_proc'::pg_catalog.regclass AND objoid = made;
        DELETE FROM pg_catalog.pg_shdepend
        WHERE classid = 'pg_catalog.pg_proc'::pg_catalog.regclass AND objid = made AND deptype = 'i'
            AND dbid = (SELECT oid FROM pg_catalog.pg_database WHERE datname = pg_catalog.current_database());

        FOREACH one IN ARRAY earlier LOOP
            BEGIN
                EXECUTE pg_catalog.format('DROP FUNCTION %s', one);
            EXCEPTION WHEN dependent_objects_still_exist THEN
                -- Something such as a view uses it. So it becomes the database's own, and goes into its dumps.
                EXECUTE pg_catalog.format('ALTER EXTENSION kplex DROP FUNCTION %s', one);
                EXECUTE pg_catalog.format('ALTER FUNCTION %s DEPENDS ON EXTENSION kplex', one);
            END;
        END LOOP;
    END LOOP;
END
$$;
