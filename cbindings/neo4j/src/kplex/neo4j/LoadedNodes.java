package kplex.neo4j;

import java.util.Arrays;
import java.util.stream.LongStream;
import org.neo4j.graphdb.event.TransactionData;

/**
 * The nodes of a kept graph, and which of them are gone.
 *
 * <p>Nothing tells a node from a later one with the same id, so each delete must be heard as it commits. That matters
 * only between transactions: Neo4j reuses no id while a transaction that was open at the delete still is.
 */
final class LoadedNodes {
    private final NodeIds all = new NodeIds();
    private final NodeIds gone = new NodeIds();
    private final long loadingTransaction;
    /** Those that the loading transaction has made, until it commits. A rollback fires no event, so then they stay. */
    private LongStream.Builder uncommitted;

    LoadedNodes(Caller loader) {
        loadingTransaction = loader.transactionNumber();
    }

    /** A delete that was heard before the node was added has left it missing, so it is looked up afterwards. */
    void add(Caller loader, long id) {
        if (addNew(id, loader.hasCreated(id)) && loader.node(id) == null) {
            remove(id);
        }
    }

    private synchronized boolean addNew(long id, boolean isUncommitted) {
        boolean isNew = all.add(id);
        if (isNew && isUncommitted) {
            uncommitted = (uncommitted == null ? LongStream.builder() : uncommitted).add(id);
        }
        return isNew;
    }

    private synchronized void remove(long id) {
        if (all.contains(id)) {
            gone.add(id);
        }
    }

    void committed(TransactionData commit, long[] deleted) {
        for (long id : deleted) {
            remove(id);
        }
        if (commit.transactionIdentityNumber() == loadingTransaction) {
            keepOnlyCreated(commit);
        }
    }

    /** A node that one transaction makes and deletes is listed as neither. */
    private synchronized void keepOnlyCreated(TransactionData commit) {
        if (uncommitted != null) {
            long[] created = Caller.ids(commit.createdNodes());
            Arrays.sort(created);
            uncommitted.build().filter(id -> Arrays.binarySearch(created, id) < 0).forEach(gone::add);
            uncommitted = null;
        }
    }

    synchronized boolean existFor(Caller caller) {
        return uncommitted == null || caller.transactionNumber() == loadingTransaction;
    }

    synchronized boolean isGone(long id) {
        return gone.contains(id);
    }
}
