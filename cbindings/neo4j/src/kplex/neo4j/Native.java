package kplex.neo4j;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The library's calls on a scan and on kept graphs. One that gives false has failed, and {@link #message} says why. */
final class Native {
    /** What {@link #list} takes in place of a node's id. */
    static final long OPEN_LIST = -1;

    static final long CLOSE_LIST = -2;

    /** What a batch from {@link #next} may start with, in place of 0. */
    static final long ENDED = 1;

    static final long FAILED = 2;

    static {
        String platform = System.getProperty("os.name") + "-" + System.getProperty("os.arch");
        try (InputStream library = Native.class.getResourceAsStream(platform + ".bin")) {
            if (library == null) {
                throw new UnsupportedOperationException("kplex: this jar was not built for " + platform);
            }
            load(library);
        } catch (IOException failure) {
            throw new UncheckedIOException("kplex: could not copy its library to java.io.tmpdir", failure);
        }
    }

    private Native() {}

    /** Neo4j may load the jar again, and two class loaders cannot share a library's file. */
    private static void load(InputStream library) throws IOException {
        Path file = Files.createTempFile("kplex", ".bin");
        try {
            try (OutputStream copy = Files.newOutputStream(file)) {
                library.transferTo(copy);
            }
            System.load(file.toAbsolutePath().toString());
        } finally {
            Files.delete(file);
        }
    }

    /** JNI's own form of a string is not quite UTF-8. */
    static byte[] bytes(String text) {
        if (text.indexOf(0) >= 0) {
            throw Call.refusal("a name or an option cannot have a NUL character");
        }
        return (text + "\0").getBytes(UTF_8);
    }

    static String text(byte[] bytes) {
        return new String(bytes, UTF_8);
    }

    /** Any name but a question's opens a load. */
    static native long open(byte[] question);

    static native void free(long call);

    static native byte[] message(long call);

    static native boolean set(long call, byte[] option, byte[] value);

    static native boolean list(long call, byte[] option, long item);

    /** Negative if the text is not a size. */
    static native long size(byte[] text);

    static native boolean begin(long call, int threads, long memory);

    static native boolean keepAs(long call, byte[] owner, byte[] name, byte[] cap);

    static native boolean addVertex(long call, long id);

    /** The name has no NUL after it. */
    static native boolean nameVertex(long call, long id, byte[] name);

    static native boolean hasTwoModes(long call);

    /** Of the next edge. */
    static native boolean weigh(long call, double weight, boolean isFloat);

    static native boolean addEdge(long call, long source, long target);

    /** Waits about 10 ms at most, and gives a status and the cells of some rows. */
    static native long[] next(long call, byte[] question);

    static native boolean useKept(long call, byte[] owner, byte[] name);

    static native boolean isName(byte[] text);

    /** Of a graph that has been loaded, as the {@code KPLEX_FIGURE_} constants number them. */
    static native long figure(long call, int which);

    static native void drop(byte[] owner, byte[] name);

    static native byte[] version();
}
