package kplex.neo4j;

import java.util.Arrays;
import java.util.function.LongPredicate;
import org.neo4j.graphdb.Node;

/** Turns a graph's ids back into the nodes that were read, or fails. */
final class Members {
    private static final int NODES_REMEMBERED = 4096;

    private final Caller caller;
    /** Null for a graph that this call has read. */
    private final String keptName;

    private final LongPredicate isGone;
    /** Plexes overlap, so the same nodes come again and again. */
    private final Node[] recent = new Node[NODES_REMEMBERED];

    Members(Caller caller, String keptName, LongPredicate isGone) {
        this.caller = caller;
        this.keptName = keptName;
        this.isGone = isGone;
    }

    /** No id is reused within the caller's transaction, so a node that is gone is missing. */
    static Members ofQuery(Caller caller) {
        return new Members(caller, null, id -> false);
    }

    /** A node in the options must not pass for the one whose id it has taken. */
    void checkGiven(long id) {
        if (isGone.test(id)) {
            throw lost();
        }
    }

    Node node(long id) {
        int slot = (int) (id % NODES_REMEMBERED);
        if (recent[slot] == null || Caller.id(recent[slot]) != id) {
            recent[slot] = isGone.test(id) ? null : caller.node(id);
            if (recent[slot] == null) {
                throw lost();
            }
        }
        return recent[slot];
    }

    /** Nodes may be deleted while a listing streams. */
    void lookAgain() {
        Arrays.fill(recent, null);
    }

    private IllegalArgumentException lost() {
        return keptName == null
                ? Call.refusal("a node of the edge query has been deleted: ask again")
                : KeptGraph.stale(keptName, "has a node that has been deleted, or that you may no longer see");
    }
}
