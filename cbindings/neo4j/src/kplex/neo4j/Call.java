package kplex.neo4j;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongFunction;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;
import org.neo4j.graphdb.Node;

/** One call of the library, from its options to its last batch of rows. Closing it joins its threads. */
final class Call implements AutoCloseable {
    private final Caller caller;
    private final byte[] question;
    private final ReentrantLock lock = new ReentrantLock();
    private final LongStream.Builder givenNodes = LongStream.builder();
    /** 0 once it is closed. */
    private long handle;

    private volatile Future<?> watching;

    Call(Caller caller, String question) {
        this.caller = caller;
        this.question = Native.bytes(question);
        this.handle = Native.open(this.question);
    }

    static IllegalArgumentException refusal(String message) {
        return new IllegalArgumentException("kplex: " + message);
    }

    private <T> T use(LongFunction<T> method) {
        lock.lock();
        try {
            if (handle == 0) {
                caller.check();
                throw refusal("the search has been closed");
            }
            return method.apply(handle);
        } finally {
            lock.unlock();
        }
    }

    private void require(LongPredicate method) {
        if (!use(method::test)) {
            throw failure();
        }
    }

    private IllegalArgumentException failure() {
        return refusal(Native.text(use(Native::message)));
    }

    /** A value of null keeps the default. One node will do for a list. */
    void set(String option, Object value) {
        if (value instanceof List<?> list) {
            addList(option, list);
        } else if (value instanceof Node) {
            addList(option, List.of(value));
        } else if (value instanceof Map) {
            throw refusal(option + " cannot be a map");
        } else if (value != null) {
            require(call -> Native.set(call, Native.bytes(option), Native.bytes(value.toString())));
        }
    }

    private void addList(String option, List<?> list) {
        byte[] name = Native.bytes(option);
        require(call -> Native.list(call, name, Native.OPEN_LIST));
        for (Object item : list) {
            if (item instanceof List<?> inner) {
                addList(option, inner);
            } else if (item instanceof Node node && Caller.id(node) >= 0) {
                require(call -> Native.list(call, name, Caller.id(node)));
                givenNodes.add(Caller.id(node));
            } else {
                throw refusal(option + " must hold nodes of this database, but holds " + item);
            }
        }
        require(call -> Native.list(call, name, Native.CLOSE_LIST));
    }

    /** The ids of the nodes in the options. It may be asked once. */
    LongStream givenNodes() {
        return givenNodes.build();
    }

    private static int maxThreads() {
        String setting = System.getProperty("kplex.max_threads", "8");
        if (!setting.matches("[1-9][0-9]{0,8}")) {
            throw refusal("kplex.max_threads must be a number from 1");
        }
        return Integer.parseInt(setting);
    }

    private static long maxMemory() {
        long bytes = Native.size(Native.bytes(System.getProperty("kplex.max_memory", "4GB")));
        if (bytes < 0) {
            throw refusal("kplex.max_memory must be a size, such as 500MB or 4GB");
        }
        return bytes;
    }

    void begin() {
        require(call -> Native.begin(call, maxThreads(), maxMemory()));
    }

    void beginLoad(byte[] owner, String name) {
        byte[] cap = Native.bytes(System.getProperty("kplex.max_kept_memory", ""));
        require(call -> Native.keepAs(call, owner, Native.bytes(name), cap));
        begin();
    }

    void useKept(byte[] owner, String name) {
        require(call -> Native.useKept(call, owner, Native.bytes(name)));
    }

    void addVertex(long id) {
        require(call -> Native.addVertex(call, id));
    }

    void nameVertex(long id, String name) {
        require(call -> Native.nameVertex(call, id, name.getBytes(UTF_8)));
    }

    boolean hasTwoModes() {
        return use(Native::hasTwoModes);
    }

    /** Gives the next edge this weight, and says whether it is a finite number. */
    boolean weigh(Object value) {
        if (value instanceof Number weight && Double.isFinite(weight.doubleValue())) {
            require(call -> Native.weigh(call, weight.doubleValue(), weight instanceof Float));
            return true;
        }
        return false;
    }

    void addEdge(long source, long target) {
        require(call -> Native.addEdge(call, source, target));
    }

    private long[] poll() {
        caller.check();
        long[] batch = use(call -> Native.next(call, question));
        if (batch[0] == Native.FAILED) {
            throw failure();
        }
        return batch;
    }

    /** Waits for some rows, whose cells start at 1. At the end it gives null. */
    long[] next() {
        while (true) {
            long[] batch = poll();
            if (batch[0] == Native.ENDED) {
                return null;
            } else if (batch.length > 1) {
                watch();
                return batch;
            }
        }
    }

    /** Ends the search of a transaction that is over while its client reads no rows. */
    private void watch() {
        if (watching == null) {
            watching = Background.repeat(this::closeIfOver, 20);
        }
    }

    private void closeIfOver() {
        if (caller.isOver()) {
            close();
        }
    }

    /** Waits a moment for the graph to be built and kept. Until then it gives null. */
    Results.Graph pollLoad(String name) {
        if (poll()[0] != Native.ENDED) {
            return null;
        }
        Instant time = Instant.EPOCH.plus(figure(3), ChronoUnit.MICROS);
        return new Results.Graph(name, figure(0), figure(1), figure(2), time.atZone(ZoneOffset.UTC));
    }

    private long figure(int which) {
        return use(call -> Native.figure(call, which));
    }

    @Override
    public void close() {
        lock.lock();
        try {
            if (watching != null) {
                watching.cancel(false);
            }
            Native.free(handle);
            handle = 0;
        } finally {
            lock.unlock();
        }
    }
}
