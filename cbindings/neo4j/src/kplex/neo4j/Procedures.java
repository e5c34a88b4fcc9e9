package kplex.neo4j;

import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.kernel.api.procs.ProcedureCallContext;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.TerminationGuard;

/** What Neo4j gives a procedure. One that uses it must be {@code @NotThreadSafe}: a transaction has one thread. */
public abstract class Procedures {
    @Context
    public GraphDatabaseService database;

    @Context
    public Transaction transaction;

    @Context
    public TerminationGuard guard;

    @Context
    public ProcedureCallContext context;

    Caller caller() {
        return new Caller(new Database(database), transaction, guard, context);
    }
}
