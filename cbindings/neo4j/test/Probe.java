import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListenerAdapter;
import org.neo4j.internal.id.IdController;
import org.neo4j.internal.kernel.api.procs.ProcedureSignature;
import org.neo4j.kernel.api.QueryLanguage;
import org.neo4j.kernel.api.procedure.GlobalProcedures;
import org.neo4j.kernel.api.procedure.SystemProcedure;
import org.neo4j.kernel.database.Database;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.kernel.internal.event.GlobalTransactionEventListeners;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** A plugin for the tests' own server. It brings about at once what they would otherwise have to wait or race for. */
public final class Probe {
    private static final String NAME = "neo4j";
    private static final Semaphore ARRIVED = new Semaphore(0);
    private static final Semaphore RESUMED = new Semaphore(0);

    @Context
    public GraphDatabaseService database;

    public record Value(Object value) {}

    private <T> T part(Class<T> type) {
        var server = ((GraphDatabaseAPI) database).getDependencyResolver().resolveDependency(DatabaseManagementService.class);
        return ((GraphDatabaseAPI) server.database(NAME)).getDependencyResolver().resolveDependency(type);
    }

    /** Neo4j does this every second or so. Called on the system database, it holds no id back itself. */
    @SystemProcedure
    @Procedure("probe.free_ids")
    public void freeIds() {
        part(IdController.class).maintenance();
    }

    /** The Community Edition has no STOP DATABASE. */
    @SystemProcedure
    @Procedure("probe.restart")
    public void restart() {
        Database stopped = part(Database.class);
        stopped.stop();
        stopped.start();
    }

    @Procedure("probe.listeners")
    public Stream<Value> listeners() {
        return Stream.of(new Value(part(GlobalTransactionEventListeners.class).getDatabaseTransactionEventListeners(NAME).size()));
    }

    @Procedure("probe.thread_safe")
    public Stream<Value> threadSafe() {
        return part(GlobalProcedures.class).getCurrentView().getAllProcedures(QueryLanguage.CYPHER_5)
                .filter(ProcedureSignature::threadSafe)
                .map(procedure -> new Value(procedure.name().toString()));
    }

    /** Cypher writes only 64 bits. */
    @Procedure(name = "probe.set_float", mode = Mode.WRITE)
    public void setFloat(@Name("tie") Relationship tie, @Name("weight") double weight) {
        tie.setProperty("weight", (float) weight);
    }

    @Procedure("probe.pause")
    public void pause() {
        ARRIVED.release();
        RESUMED.acquireUninterruptibly();
    }

    @Procedure("probe.await_pause")
    public void awaitPause() throws InterruptedException {
        if (!ARRIVED.tryAcquire(1, TimeUnit.MINUTES)) {
            throw new IllegalStateException("nothing has paused");
        }
    }

    @Procedure("probe.resume")
    public void resume() {
        RESUMED.release();
    }

    /** The next commit that deletes a node will "fail", or "pause" before it is written. */
    @Procedure("probe.on_delete")
    public void onDelete(@Name("action") String action) {
        DatabaseManagementService server = part(DatabaseManagementService.class);
        server.registerTransactionEventListener(NAME, new TransactionEventListenerAdapter<Void>() {
            @Override
            public Void beforeCommit(TransactionData commit, Transaction transaction, GraphDatabaseService service) {
                if (commit.deletedNodes().iterator().hasNext()) {
                    server.unregisterTransactionEventListener(NAME, this);
                    if (action.equals("fail")) {
                        throw new IllegalStateException("the probe refuses");
                    }
                    pause();
                }
                return null;
            }
        });
    }
}
