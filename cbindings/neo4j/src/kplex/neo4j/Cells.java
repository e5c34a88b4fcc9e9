package kplex.neo4j;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;

/** A call's rows, read one cell after another. */
final class Cells {
    private final Members members;
    private final Call call;

    private long[] batch = {};
    private int at;

    Cells(Members members, Call call) {
        this.members = members;
        this.call = call;
    }

    /** Neo4j closes the stream when the query no longer needs it. */
    <T> Stream<T> stream(Function<Cells, T> row) {
        return Stream.generate(() -> hasRow() ? row.apply(this) : null)
                .takeWhile(Objects::nonNull)
                .onClose(call::close);
    }

    private boolean hasRow() {
        if (batch != null && at == batch.length) {
            batch = call.next();
            at = 1;
            members.lookAgain();
        }
        if (batch == null) {
            call.close();
        }
        return batch != null;
    }

    long integer() {
        return batch[at++];
    }

    double real() {
        return Double.longBitsToDouble(integer());
    }

    String text() {
        var bytes = new byte[(int) integer()];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) integer();
        }
        return Native.text(bytes);
    }

    Node node() {
        long id = integer();
        return id < 0 ? null : members.node(id);
    }

    List<Node> nodes() {
        int count = (int) integer();
        var nodes = new ArrayList<Node>(count);
        for (int i = 0; i < count; i++) {
            nodes.add(node());
        }
        return nodes;
    }
}
