package kplex.neo4j;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/** A set of node ids. It lies in Neo4j's heap, so it stores only the low two bytes of each. */
final class NodeIds {
    private final Map<Long, Page> pages = new HashMap<>();

    /** The ids that differ only in those bytes, in order. */
    private static final class Page {
        char[] lows = new char[4];
        int size;

        int find(long id) {
            return Arrays.binarySearch(lows, 0, size, (char) id);
        }
    }

    boolean contains(long id) {
        Page page = pages.get(id >> Character.SIZE);
        return page != null && page.find(id) >= 0;
    }

    /** Says whether it is new. */
    boolean add(long id) {
        Page page = pages.computeIfAbsent(id >> Character.SIZE, high -> new Page());
        int at = -page.find(id) - 1;
        if (at < 0) {
            return false;
        }
        if (page.size == page.lows.length) {
            page.lows = Arrays.copyOf(page.lows, 2 * page.size);
        }
        System.arraycopy(page.lows, at, page.lows, at + 1, page.size - at);
        page.lows[at] = (char) id;
        page.size++;
        return true;
    }
}
