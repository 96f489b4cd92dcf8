package io.stillframe.demo;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.demo.local.Jvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A command in a process of its own. */
record Launched(Process process, Path out, Path err) implements AutoCloseable {
    static final Duration TIMEOUT = Duration.ofSeconds(90);

    static Launched stillframe(Path dir, Object... arguments) throws IOException {
        List<String> words = Stream.of(arguments).map(String::valueOf).toList();
        return start(dir, Jvm.running(Main.class, List.of(), words));
    }

    static Launched start(Path dir, ProcessBuilder command) throws IOException {
        Path out = Files.createTempFile(dir, "out", ".txt");
        Path err = Files.createTempFile(dir, "err", ".txt");
        command.directory(dir.toFile()).redirectOutput(out.toFile()).redirectError(err.toFile());
        return new Launched(command.start(), out, err);
    }

    String printed() throws IOException {
        return Files.readString(out) + Files.readString(err);
    }

    void awaitPrinting(String text) throws IOException {
        await().atMost(TIMEOUT).until(() -> !process.isAlive() || printed().contains(text));
        assertTrue(printed().contains(text), printed());
    }

    /** Ctrl-C; or SIGTERM if the build runs as a background job, whose processes all ignore SIGINT. */
    void interrupt() throws IOException, InterruptedException {
        String ignoresSigint = "sh -c 'kill -INT $$'";
        String script = "if " + ignoresSigint + "; then kill -TERM $0; else kill -INT $0; fi";
        assertEquals(
                0,
                new ProcessBuilder("sh", "-c", script, "" + process.pid())
                        .start()
                        .waitFor());
    }

    Ran awaitExit() throws IOException, InterruptedException {
        try {
            assertTrue(process.waitFor(TIMEOUT.toSeconds(), TimeUnit.SECONDS), "it is still running: " + printed());
            return new Ran(process.exitValue(), Files.readString(out), Files.readString(err));
        } finally {
            close();
        }
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
