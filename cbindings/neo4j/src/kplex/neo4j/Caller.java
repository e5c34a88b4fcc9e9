package kplex.neo4j;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.kernel.api.procs.ProcedureCallContext;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.txstate.TxStateHolder;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.procedure.TerminationGuard;

/** The transaction that makes a call. What we need beyond Neo4j's public API is here and in {@link Database}. */
final class Caller {
    /** Null in Neo4j 5, which has one language. */
    private static final Method LANGUAGE = Arrays.stream(ProcedureCallContext.class.getMethods())
            .filter(method -> method.getName().equalsIgnoreCase("calledWithQueryLanguage"))
            .findAny()
            .orElse(null);

    private final Database database;
    private final Transaction transaction;
    private final TerminationGuard guard;
    private final ProcedureCallContext context;
    private final KernelTransaction kernel;

    Caller(Database database, Transaction transaction, TerminationGuard guard, ProcedureCallContext context) {
        this.database = database;
        this.transaction = transaction;
        this.guard = guard;
        this.context = context;
        this.kernel = ((InternalTransaction) transaction).kernelTransaction();
    }

    Database database() {
        return database;
    }

    Transaction transaction() {
        return transaction;
    }

    /** As {@code TransactionData.transactionIdentityNumber} gives it. */
    long transactionNumber() {
        return kernel.getTransactionSequenceNumber();
    }

    long startTime() {
        return kernel.startTime();
    }

    /** The same object for as long as a connection stays logged in. */
    Object login() {
        return kernel.securityContext().subject();
    }

    String userName() {
        return kernel.securityContext().subject().executingUser();
    }

    Set<String> roles() {
        return Set.copyOf(kernel.securityContext().roles());
    }

    /** That of the calling query, such as "CYPHER 25", or null if there is no choice. */
    String language() {
        try {
            return LANGUAGE == null ? null : ((Enum<?>) LANGUAGE.invoke(context)).name().replace('_', ' ');
        } catch (ReflectiveOperationException failure) {
            throw new LinkageError("kplex: could not learn the query's language", failure);
        }
    }

    /** Neo4j itself looks for timeouts only every two seconds. Any thread may ask. */
    boolean isOver() {
        return kernel.isTerminated() || isLate();
    }

    private boolean isLate() {
        long allowed = TimeUnit.NANOSECONDS.toMillis(kernel.timeout().timeoutNanos());
        return allowed > 0 && System.currentTimeMillis() - kernel.startTime() > allowed;
    }

    /** Throws Neo4j's own error if the transaction has been terminated, or has timed out. */
    void check() {
        if (isLate()) {
            kernel.markForTermination(kernel.timeout().status());
        }
        guard.check();
    }

    /** An element id is this number inside a string, which would have to be parsed for each member. */
    @SuppressWarnings("removal")
    static long id(Node node) {
        return node.getId();
    }

    static long[] ids(Iterable<Node> nodes) {
        LongStream.Builder ids = LongStream.builder();
        nodes.forEach(node -> ids.add(id(node)));
        return ids.build().toArray();
    }

    /** Whether the node is this transaction's own, and so not committed. */
    boolean hasCreated(long id) {
        var holder = (TxStateHolder) kernel;
        return holder.hasTxStateWithChanges() && holder.txState().nodeIsAddedInThisBatch(id);
    }

    /** Null if it has been deleted, or the user may no longer see it. */
    @SuppressWarnings("removal")
    Node node(long id) {
        try {
            return transaction.getNodeById(id);
        } catch (NotFoundException gone) {
            return null;
        }
    }
}
