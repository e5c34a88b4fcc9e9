\echo Use "CREATE EXTENSION kplex" to load this file. \quit

-- Six functions, each in a form for bigint, text and uuid keys: kplex, kplex_text, kplex_uuid,
-- kplex_count, kplex_count_text and so on. The C code finds the options by their names.
DO $$
DECLARE
    f record;
    signature text;
BEGIN
    FOR f IN
        SELECT * FROM (VALUES
            ('kplex', '', 'TABLE (plex_id bigint, size bigint, members KEY[])',
             'the maximal k-plexes of at least min_size members'),
            ('kplex_count', '', 'bigint',
             'the number of maximal k-plexes'),
            ('kplex_sizes', '', 'TABLE (size bigint, count bigint)',
             'the number of maximal k-plexes of each size'),
            ('kplex_vertices', '', 'TABLE (vertex KEY, count bigint, largest bigint)',
             'for each vertex, how many maximal k-plexes hold it, and the size of the largest'),
            ('kplex_largest', ' DEFAULT 1, top bigint DEFAULT NULL', 'TABLE (plex_id bigint, size bigint, members KEY[])',
             'the largest maximal k-plexes'),
            ('kplex_communities', ', overlap bigint DEFAULT NULL', 'TABLE (community_id bigint, size bigint, members KEY[])',
             'the groups of maximal k-plexes that overlap')
        ) AS functions (name, after_min_size, result, purpose),
        (VALUES ('', 'bigint'), ('_text', 'text'), ('_uuid', 'uuid')) AS forms (suffix, key)
    LOOP
        signature := pg_catalog.format(
            '%s%s(edges text, k bigint, min_size bigint%s, containing %s[] DEFAULT NULL,
                connected boolean DEFAULT false, mutual boolean DEFAULT false, threads bigint DEFAULT NULL,
                max_results bigint DEFAULT NULL, memory_limit bigint DEFAULT NULL, max_size bigint DEFAULT NULL)',
            f.name, f.suffix, f.after_min_size, f.key);
        -- The cost keeps the planner from repeating a search in the inner loop of a join.
        EXECUTE pg_catalog.format(
            'CREATE FUNCTION %s RETURNS %s AS ''MODULE_PATHNAME'', ''pg_%s'' LANGUAGE C VOLATILE COST 10000',
            signature, pg_catalog.replace(f.result, 'KEY', f.key), f.name);
        EXECUTE pg_catalog.format('COMMENT ON FUNCTION %s IS %L',
            pg_catalog.regexp_replace(signature, ' DEFAULT \w+', '', 'g'), f.purpose);
    END LOOP;
END
$$;
