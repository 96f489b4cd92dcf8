package io.stillframe.demo;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.stream.Stream;

/** What a command printed, and how it ended. */
record Ran(int exit, String out, String err) {
    /** Runs {@code stillframe} in this JVM, which is quick. {@link Launched} gives it a process. */
    static Ran stillframe(Object... arguments) {
        String[] words = Stream.of(arguments).map(String::valueOf).toArray(String[]::new);
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int exit = Main.commandLine(words)
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(words);
        return new Ran(exit, out.toString(), err.toString());
    }

    /** Its output, if it succeeded. */
    String done() {
        assertEquals(0, exit, out + err);
        return out;
    }

    JsonNode json() throws IOException {
        return new ObjectMapper().readTree(done());
    }

    void assertFailed(String cause) {
        assertOneLine(1, cause);
    }

    void assertWronglyUsed(String cause) {
        assertOneLine(2, cause);
    }

    private void assertOneLine(int expectedExit, String cause) {
        assertEquals(expectedExit, exit, out + err);
        assertEquals("", out);
        assertEquals(1, err.lines().count(), err);
        assertTrue(err.startsWith("stillframe: ") && err.contains(cause), err);
    }
}
