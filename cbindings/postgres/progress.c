/* kplex_progress. Each backend has a few numbers that others can read, for the pg_stat_progress views. Those
 * views use the first of them, and we the last, so no shared memory has to be set aside at the server's start. */
#include "call.h"

#include "catalog/pg_authid.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "utils/acl.h"

#if PG_VERSION_NUM < 160000
#define pgstat_get_local_beentry_by_index pgstat_fetch_stat_local_beentry
#endif

enum { MARK = PGSTAT_NUM_PROGRESS_PARAM - 3, MILLIONTHS, FOUND };

/* A backend inherits the numbers of an earlier one, so the mark has its pid. */
static int64 mark_of(int pid) { return (int64)'k' << 48 | pid; }

void progress_show(const kplex_progress *progress) {
    double fraction = 0;
    uint64_t found = 0;
    if (progress) kplex_progress_read(progress, &fraction, &found, NULL);
    pgstat_progress_update_multi_param(3, (int[]){MARK, MILLIONTHS, FOUND},
                                       (int64[]){progress ? mark_of(MyProcPid) : 0, (int64)(fraction * 1e6), (int64)Min(found, PG_INT64_MAX)});
}

PG_FUNCTION_INFO_V1(pg_kplex_progress);
Datum pg_kplex_progress(PG_FUNCTION_ARGS) {
    ReturnSetInfo *result = (ReturnSetInfo *)fcinfo->resultinfo;
    InitMaterializedSRF(fcinfo, 0);
    for (int i = 1; i <= pgstat_fetch_stat_numbackends(); i++) {
        const PgBackendStatus *backend = &pgstat_get_local_beentry_by_index(i)->backendStatus;
        const int64 *numbers = backend->st_progress_param;
        if (numbers[MARK] != mark_of(backend->st_procpid)) continue;
        if (!has_privs_of_role(GetUserId(), backend->st_userid) && !has_privs_of_role(GetUserId(), ROLE_PG_READ_ALL_STATS)) continue;
        Datum values[] = {Int32GetDatum(backend->st_procpid), Float8GetDatum((double)numbers[MILLIONTHS] / 1e6), Int64GetDatum(numbers[FOUND])};
        tuplestore_putvalues(result->setResult, result->setDesc, values, (bool[lengthof(values)]){false});
    }
    return (Datum)0;
}
