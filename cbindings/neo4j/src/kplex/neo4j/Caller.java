package kplex.neo4j;

import java.util.concurrent.TimeUnit;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Transaction;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.procedure.TerminationGuard;

/** The transaction that makes a call. All that we need from beyond Neo4j's public API is here. */
final class Caller {
    private final Transaction transaction;
    private final TerminationGuard guard;
    private final KernelTransaction kernel;

    Caller(Transaction transaction, TerminationGuard guard) {
        this.transaction = transaction;
        this.guard = guard;
        this.kernel = ((InternalTransaction) transaction).kernelTransaction();
    }

    Transaction transaction() {
        return transaction;
    }

    /** Kept graphs belong to a user, within a database. Another database of the same name has another id. */
    byte[] owner() {
        return Native.bytes(kernel.getDatabaseId() + " " + kernel.securityContext().subject().executingUser());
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
