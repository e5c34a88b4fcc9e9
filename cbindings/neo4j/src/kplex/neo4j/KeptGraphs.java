package kplex.neo4j;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The server's kept graphs. Each entry here goes with one in the library's store, and the two change together. */
final class KeptGraphs {
    private static final long SWEEP_MILLISECONDS = 2000;
    private static final Map<KeptGraph.Key, Entry> ENTRIES = new ConcurrentHashMap<>();
    /** Fair, since a load takes its lock again and again while its graph is built. */
    private static final List<ReentrantLock> LOCKS =
            Stream.generate(() -> new ReentrantLock(true)).limit(64).toList();

    private static Future<?> sweeping;

    private KeptGraphs() {}

    record Entry(KeptGraph graph, Results.Graph row) {}

    private static <T> T locked(KeptGraph.Key key, Supplier<T> action) {
        ReentrantLock lock = LOCKS.get(Math.floorMod(key.hashCode(), LOCKS.size()));
        lock.lock();
        try {
            return action.get();
        } finally {
            lock.unlock();
        }
    }

    /** {@code read} gives the call its edges, and names each node to the consumer that it is given. */
    static Results.Graph load(Caller caller, Call call, String name, Consumer<LongConsumer> read) {
        KeptGraph.Key key = KeptGraph.Key.of(caller, name);
        call.beginLoad(key.owner(), name);
        var graph = new KeptGraph(caller, key);
        Results.Graph row = null;
        try {
            LoadedNodes nodes = graph.beginReading(caller);
            read.accept(id -> nodes.add(caller, id));
            while (row == null) {
                row = locked(key, () -> keepIfBuilt(call, graph));
            }
        } finally {
            if (row == null) {
                graph.close();
            }
        }
        sweepWhileNeeded();
        return row;
    }

    private static Results.Graph keepIfBuilt(Call call, KeptGraph graph) {
        Results.Graph row = call.pollLoad(graph.key.name());
        Entry old = row == null ? null : ENTRIES.put(graph.key, new Entry(graph, row));
        if (old != null) {
            old.graph.close();
        }
        return row;
    }

    /** Gives the call its graph. */
    static Members use(Caller caller, Call call, String name) {
        KeptGraph.Key key = KeptGraph.Key.of(caller, name);
        return locked(key, () -> {
            Entry entry = ENTRIES.get(key);
            if (entry != null && entry.graph.hasEnded()) {
                drop(entry);
            }
            call.useKept(key.owner(), name);
            return new Members(caller, name, entry.graph.goneFor(caller));
        });
    }

    /** In order of name. */
    static Stream<Entry> all() {
        return List.copyOf(ENTRIES.values()).stream()
                .filter(entry -> !entry.graph.hasEnded())
                .sorted(Comparator.comparing(entry -> Native.bytes(entry.row.name()), Arrays::compareUnsigned));
    }

    static boolean drop(KeptGraph.Key key) {
        return locked(key, () -> {
            Entry entry = ENTRIES.get(key);
            return entry != null && !entry.graph.hasEnded() && drop(entry);
        });
    }

    /** It leaves a graph that has since taken this one's place. */
    private static boolean drop(Entry entry) {
        KeptGraph.Key key = entry.graph.key;
        return locked(key, () -> {
            boolean wasKept = ENTRIES.remove(key, entry);
            if (wasKept) {
                Native.drop(key.owner(), Native.bytes(key.name()));
                entry.graph.close();
            }
            return wasKept;
        });
    }

    /** The system database takes no listeners, so nothing says when a user is dropped. */
    private static synchronized void sweepWhileNeeded() {
        if (sweeping == null && !ENTRIES.isEmpty()) {
            sweeping = Background.repeat(KeptGraphs::sweep, SWEEP_MILLISECONDS);
        } else if (sweeping != null && ENTRIES.isEmpty()) {
            sweeping.cancel(false);
            sweeping = null;
        }
    }

    private static void sweep() {
        var isDropped = new HashMap<User, Boolean>();
        for (Entry entry : ENTRIES.values()) {
            KeptGraph graph = entry.graph;
            if (graph.hasEnded()
                    || isDropped.computeIfAbsent(graph.key.user(), user -> isDropped(user, graph.system))) {
                drop(entry);
            }
        }
        sweepWhileNeeded();
    }

    private static boolean isDropped(User user, Database system) {
        try {
            return user.name(system) == null;
        } catch (RuntimeException unavailable) {
            // The next sweep asks again.
            return false;
        }
    }
}
