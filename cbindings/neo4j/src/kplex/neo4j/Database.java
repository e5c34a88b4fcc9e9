package kplex.neo4j;

import java.util.List;
import java.util.UUID;
import java.util.function.LongPredicate;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.dbms.systemgraph.TopologyGraphDbmsModel.HostedOnMode;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.kernel.api.KernelTransactionHandle;
import org.neo4j.kernel.impl.api.KernelTransactions;
import org.neo4j.kernel.impl.factory.DbmsInfo;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.storageengine.api.TransactionIdStore;

/** A database on this server. All that we need from beyond Neo4j's public API is here and in {@link Caller}. */
final class Database {
    private final GraphDatabaseAPI database;

    Database(GraphDatabaseService database) {
        this.database = (GraphDatabaseAPI) database;
    }

    private <T> T part(Class<T> type) {
        return database.getDependencyResolver().resolveDependency(type);
    }

    /** Another database of the same name has another id. */
    UUID id() {
        return database.databaseId().databaseId().uuid();
    }

    String name() {
        return database.databaseName();
    }

    DatabaseManagementService server() {
        return part(DatabaseManagementService.class);
    }

    Database system() {
        return new Database(server().database(GraphDatabaseSettings.SYSTEM_DATABASE_NAME));
    }

    Transaction begin() {
        return database.beginTx();
    }

    /** In the Community Edition, every user may do everything. */
    boolean hasPrivileges() {
        return database.dbmsInfo() != DbmsInfo.COMMUNITY;
    }

    /** Whether another server may write to it. */
    boolean isReplicated() {
        return database.mode() != HostedOnMode.SINGLE;
    }

    long lastCommit() {
        return part(TransactionIdStore.class).getLastCommittedTransactionId();
    }

    long lastCommitTime() {
        return part(TransactionIdStore.class).getLastCommittedTransaction().commitTimestamp();
    }

    /** Gives a test of whether any transaction that is committing now, except that of some number, is still at it. */
    LongPredicate commitsUnderWay() {
        List<KernelTransactionHandle> committing = part(KernelTransactions.class).executingTransactions().stream()
                .filter(KernelTransactionHandle::isCommitting)
                .toList();
        return own -> committing.stream()
                .anyMatch(one -> one.isCommitting() && one.getTransactionSequenceNumber() != own);
    }
}
