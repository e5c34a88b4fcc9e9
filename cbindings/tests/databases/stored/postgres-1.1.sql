--
-- PostgreSQL database dump
--

\restrict gfghsMncPn89y8pWllLzZ4a8EKjNZJTlUhtrSTXwI2lHCa0Si7DQHwhUxcEK1TE

-- Dumped from database version 15.20 (Debian 15.20-0+deb12u1)
-- Dumped by pg_dump version 15.20 (Debian 15.20-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: plugins; Type: SCHEMA; Schema: -; Owner: postgres
--

CREATE SCHEMA plugins;


ALTER SCHEMA plugins OWNER TO postgres;

--
-- Name: kplex; Type: EXTENSION; Schema: -; Owner: -
--

CREATE EXTENSION IF NOT EXISTS kplex WITH SCHEMA plugins;


--
-- Name: EXTENSION kplex; Type: COMMENT; Schema: -; Owner: 
--

COMMENT ON EXTENSION kplex IS 'tightly knit groups (maximal k-plexes) in a graph';


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: counted; Type: MATERIALIZED VIEW; Schema: public; Owner: postgres
--

CREATE MATERIALIZED VIEW public.counted AS
 SELECT plugins.kplex_count('TABLE public.knows'::text, k => (1)::bigint, min_size => (2)::bigint) AS kplex_count
  WITH NO DATA;


ALTER TABLE public.counted OWNER TO postgres;

--
-- Name: counted_with; Type: VIEW; Schema: public; Owner: postgres
--

CREATE VIEW public.counted_with AS
 SELECT plugins.kplex_count_with('TABLE public.knows'::text, (1)::bigint, (2)::bigint, sorted => true) AS kplex_count_with;


ALTER TABLE public.counted_with OWNER TO postgres;

--
-- Name: knows; Type: TABLE; Schema: public; Owner: postgres
--

CREATE TABLE public.knows (
    column1 integer,
    column2 integer
);


ALTER TABLE public.knows OWNER TO postgres;

--
-- Name: listed; Type: VIEW; Schema: public; Owner: postgres
--

CREATE VIEW public.listed AS
 SELECT kplex.members
   FROM plugins.kplex('TABLE public.knows'::text, (1)::bigint, (2)::bigint, '{3}'::bigint[]) kplex(plex_id, size, members);


ALTER TABLE public.listed OWNER TO postgres;

--
-- Name: listed_with; Type: VIEW; Schema: public; Owner: postgres
--

CREATE VIEW public.listed_with AS
 SELECT kplex_with.members
   FROM plugins.kplex_with('TABLE public.knows'::text, (1)::bigint, (2)::bigint, '{"containing": [1]}'::jsonb) kplex_with(plex_id, size, members);


ALTER TABLE public.listed_with OWNER TO postgres;

--
-- Name: scored; Type: VIEW; Schema: public; Owner: postgres
--

CREATE VIEW public.scored AS
 SELECT kplex_scores.group_id,
    kplex_scores.size,
    kplex_scores.edges,
    kplex_scores.density,
    kplex_scores.conductance
   FROM plugins.kplex_scores('TABLE public.knows'::text, (2)::bigint, top => (1)::bigint) kplex_scores(group_id, size, edges, density, conductance);


ALTER TABLE public.scored OWNER TO postgres;

--
-- Data for Name: knows; Type: TABLE DATA; Schema: public; Owner: postgres
--

COPY public.knows (column1, column2) FROM stdin;
1	2
2	3
\.


--
-- Name: FUNCTION kplex_pairs(edges text, k bigint, min_size bigint, options jsonb, containing bigint[], connected boolean, mutual boolean, threads bigint, max_results bigint, memory_limit bigint, max_size bigint, sorted boolean); Type: ACL; Schema: plugins; Owner: postgres
--

REVOKE ALL ON FUNCTION plugins.kplex_pairs(edges text, k bigint, min_size bigint, options jsonb, containing bigint[], connected boolean, mutual boolean, threads bigint, max_results bigint, memory_limit bigint, max_size bigint, sorted boolean) FROM PUBLIC;
GRANT ALL ON FUNCTION plugins.kplex_pairs(edges text, k bigint, min_size bigint, options jsonb, containing bigint[], connected boolean, mutual boolean, threads bigint, max_results bigint, memory_limit bigint, max_size bigint, sorted boolean) TO analyst;


--
-- Name: FUNCTION kplex_sizes(edges text, k bigint, min_size bigint, containing bigint[], connected boolean, mutual boolean, threads bigint, max_results bigint, memory_limit bigint, max_size bigint); Type: ACL; Schema: plugins; Owner: postgres
--

REVOKE ALL ON FUNCTION plugins.kplex_sizes(edges text, k bigint, min_size bigint, containing bigint[], connected boolean, mutual boolean, threads bigint, max_results bigint, memory_limit bigint, max_size bigint) FROM PUBLIC;


--
-- Name: FUNCTION kplex_sizes_with(edges text, k bigint, min_size bigint, options jsonb, containing bigint[], connected boolean, mutual boolean, threads bigint, max_results bigint, memory_limit bigint, max_size bigint, sorted boolean); Type: ACL; Schema: plugins; Owner: postgres
--

REVOKE ALL ON FUNCTION plugins.kplex_sizes_with(edges text, k bigint, min_size bigint, options jsonb, containing bigint[], connected boolean, mutual boolean, threads bigint, max_results bigint, memory_limit bigint, max_size bigint, sorted boolean) FROM PUBLIC;


--
-- Name: counted; Type: MATERIALIZED VIEW DATA; Schema: public; Owner: postgres
--

REFRESH MATERIALIZED VIEW public.counted;


--
-- PostgreSQL database dump complete
--

\unrestrict gfghsMncPn89y8pWllLzZ4a8EKjNZJTlUhtrSTXwI2lHCa0Si7DQHwhUxcEK1TE

