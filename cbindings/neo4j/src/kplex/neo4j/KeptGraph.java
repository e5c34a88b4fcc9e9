package kplex.neo4j;

import java.util.Set;
import java.util.UUID;
import java.util.function.LongPredicate;

/** What must still hold for a kept graph to be used. It follows the database from before its load reads a node. */
final class KeptGraph implements AutoCloseable {
    final Key key;
    final String databaseName;
    final Database system;
    private final Rights rights;
    private final LoadedNodes nodes;
    private final CommitWatch watch;
    private long unheardCommits;

    /** Kept graphs belong to a user, within a database. */
    record Key(UUID database, User user, String name) {
        static Key of(Caller caller, String name) {
            return new Key(caller.database().id(), User.of(caller), name);
        }

        byte[] owner() {
            return Native.bytes(database + " " + user);
        }
    }

    /** Privileges lie in the system database, so any commit there may have changed them. */
    private record Rights(Set<String> roles, long systemCommit) {
        static Rights of(Caller caller, Database system) {
            return system.hasPrivileges() ? new Rights(caller.roles(), system.lastCommit()) : new Rights(Set.of(), 0);
        }
    }

    KeptGraph(Caller loader, Key key) {
        this.key = key;
        databaseName = loader.database().name();
        system = loader.database().system();
        rights = Rights.of(loader, system);
        // A transaction keeps the rights that it began with.
        if (system.hasPrivileges() && system.lastCommitTime() > loader.startTime()) {
            throw Call.refusal("your rights may have changed since this transaction began: load in a new one");
        }
        nodes = new LoadedNodes(loader);
        watch = CommitWatch.follow(loader.database(), nodes);
    }

    /** Gives what takes note of each node that the load reads. */
    LoadedNodes beginReading(Caller loader) {
        watch.awaitEarlierCommits(loader);
        unheardCommits = watch.unheardCommits();
        return nodes;
    }

    boolean hasEnded() {
        return watch.hasEnded();
    }

    /** Gives the test of whether an id has ceased to mean the node that was loaded. */
    LongPredicate goneFor(Caller caller) {
        if (!rights.equals(Rights.of(caller, system))) {
            throw stale(key.name, "was loaded with rights that may have changed");
        } else if (watch.unheardCommits() != unheardCommits) {
            throw stale(key.name, "may have lost nodes to a transaction that this member of the cluster did not run");
        } else if (!nodes.existFor(caller)) {
            throw stale(key.name, "has nodes of a transaction that is still open or was rolled back");
        }
        return nodes::isGone;
    }

    static IllegalArgumentException stale(String name, String why) {
        return Call.refusal("the graph \"" + name + "\" " + why + ": load it again");
    }

    @Override
    public void close() {
        watch.release(nodes);
    }
}
