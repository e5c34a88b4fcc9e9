package kplex.neo4j;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongPredicate;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.DatabaseEventContext;
import org.neo4j.graphdb.event.DatabaseEventListenerAdapter;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListener;

/** Tells a database's kept graphs what each commit deletes. It is registered only while there is such a graph. */
final class CommitWatch extends DatabaseEventListenerAdapter implements TransactionEventListener<Void> {
    private static final int SECONDS_FOR_EARLIER_COMMITS = 10;
    private static final Map<UUID, CommitWatch> WATCHES = new HashMap<>();

    private final Database database;
    private final DatabaseManagementService server;
    private final UnheardCommits unheard;
    private final Set<LoadedNodes> graphs = ConcurrentHashMap.newKeySet();

    /** Neo4j may load the jar again, and would hold the old copy through this listener. A property reaches both. */
    private final String claim;

    private final String claimant = UUID.randomUUID().toString();
    private LongPredicate hasEarlierCommits;
    private volatile boolean hasStopped;

    private CommitWatch(Database database) {
        this.database = database;
        this.server = database.server();
        this.unheard = new UnheardCommits(database);
        this.claim = "kplex.watch." + database.id();
    }

    static CommitWatch follow(Database database, LoadedNodes graph) {
        synchronized (WATCHES) {
            CommitWatch watch = WATCHES.get(database.id());
            if (watch == null || watch.hasEnded()) {
                watch = new CommitWatch(database);
                watch.register();
                WATCHES.put(database.id(), watch);
            }
            watch.graphs.add(graph);
            return watch;
        }
    }

    void release(LoadedNodes graph) {
        synchronized (WATCHES) {
            if (graphs.remove(graph) && graphs.isEmpty()) {
                WATCHES.remove(database.id(), this);
                System.getProperties().remove(claim, claimant);
                server.unregisterDatabaseEventListener(this);
                server.unregisterTransactionEventListener(database.name(), this);
            }
        }
    }

    private void register() {
        System.setProperty(claim, claimant);
        server.registerDatabaseEventListener(this);
        server.registerTransactionEventListener(database.name(), this);
        hasEarlierCommits = database.commitsUnderWay();
    }

    /** They began with no listener, so a load must read after them. One may be waiting for the loader's own lock. */
    void awaitEarlierCommits(Caller loader) {
        long start = System.nanoTime();
        while (hasEarlierCommits.test(loader.transactionNumber())) {
            loader.check();
            if (System.nanoTime() - start > TimeUnit.SECONDS.toNanos(SECONDS_FOR_EARLIER_COMMITS)) {
                throw Call.refusal("a transaction has been committing for " + SECONDS_FOR_EARLIER_COMMITS
                        + " seconds: load the graph again when it has ended");
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
        }
    }

    /** Then its graphs are of no more use. */
    boolean hasEnded() {
        return hasStopped || !claimant.equals(System.getProperty(claim));
    }

    long unheardCommits() {
        return unheard.count();
    }

    /** Releases after 5.26 ask this, and then copy no old properties or labels for us. */
    public Set<?> transactionDataSelection() {
        return Set.of();
    }

    @Override
    public Void beforeCommit(TransactionData commit, Transaction transaction, GraphDatabaseService service) {
        unheard.begin();
        return null;
    }

    /** This is soon enough. The commit still locks the nodes that it deleted, and a new node needs that lock too. */
    @Override
    public void afterCommit(TransactionData commit, Void state, GraphDatabaseService service) {
        long[] deleted = Caller.ids(commit.deletedNodes());
        graphs.forEach(graph -> graph.committed(commit, deleted));
        unheard.end(commit.getTransactionId() > 0);
    }

    @Override
    public void afterRollback(TransactionData commit, Void state, GraphDatabaseService service) {
        unheard.end(false);
    }

    /** Its store may be replaced before it starts again. A database also stops before it is dropped. */
    @Override
    public void databaseShutdown(DatabaseEventContext event) {
        if (event.getDatabaseName().equals(database.name())) {
            hasStopped = true;
        }
    }

    /** This may have been registered while the database was stopping. */
    @Override
    public void databaseStart(DatabaseEventContext event) {
        databaseShutdown(event);
    }
}
