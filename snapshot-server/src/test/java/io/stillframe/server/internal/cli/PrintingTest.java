package io.stillframe.server.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.internal.json.Printable;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import org.junit.jupiter.api.Test;

class PrintingTest {
    private final StringWriter out = new StringWriter();

    @Test
    void aTableAlignsNumbersRightAndEscapesItsCells() {
        Table table = new Table("name", "count", "note");
        table.row("\u001b[2J", 7, "😀");
        table.row("b", 1234567, "");
        table.print(new PrintWriter(out));
        assertEquals(
                List.of("name         count  note", "\\u001b[2J        7  😀", "b          1234567"),
                out.toString().lines().toList());
    }

    @Test
    void aCauseIsUnwrappedAndSaysWhatItsTypeMeant() {
        assertEquals(
                "a.json: no such file or directory",
                CliText.cause(new CompletionException(new NoSuchFileException("a.json"))));
        assertEquals("first second", CliText.cause(new RuntimeException(new IOException("first\n  second"))));
    }

    @Test
    void aScanAsJsonKeepsEveryDigitAndEscapesOnlyWhatControlsTheTerminal() {
        // Long enough that surrogate pairs cross the generator's buffers.
        String emoji = "a😀".repeat(20_000);
        String stored = "[1.10,\"\\u00e9é" + (char) 0x202e + emoji + "\"]";
        List<Segment<String>> segments = List.of(new Segment.Present<>(0, 7, stored, stored), new Segment.Empty<>(1));
        ScanPrinter.print(new Snapshot<>("x", List.of(7L, 0L), segments), true, new PrintWriter(out));
        assertEquals(
                "{\"object\":\"x\",\"clock\":[7,0],\"segments\":[{\"member\":0,\"version\":7,\"value\":"
                        + "[1.10,\"\\u00e9é\\u202e" + emoji + "\"]},{\"member\":1,\"version\":0}]}"
                        + System.lineSeparator(),
                out.toString());
    }

    @Test
    void aQuotationInAMessageIsShortAndAscii() {
        assertEquals("a\\u000Aé😀\\u200B", Printable.of("a\né😀\u200b"));
        assertEquals("x".repeat(400) + "...", Printable.of("x".repeat(401)));
    }

    @Test
    void aPathCanBePastedIntoAShell() {
        assertEquals("a/b-1", CliText.forShell(Path.of("a/b-1")));
        assertEquals("'Ann'\\''s $HOME'", CliText.forShell(Path.of("Ann's $HOME")));
    }

    @Test
    void aLogEventIsOneLineWhateverItQuotes() {
        LogRecord event = new LogRecord(Level.WARNING, "one\nINFO forged");
        event.setInstant(Instant.EPOCH);
        event.setThrown(new IOException("why"));
        assertEquals(
                "1970-01-01T00:00:00.000Z WARNING one\\u000aINFO forged: why",
                new Logs.OneLine().format(event).strip());
    }

    @Test
    void statusSaysWhoIsHeldBackAndWhoRunsAnotherRelease() throws IOException {
        StatusCommand.print(new ObjectMapper().readTree("""
                {"member": 0, "frameFormat": 2, "version": "1.1.0", "quorum": true, "canLose": 0, "members": [
                 {"member": 1, "workMillis": 12340, "heldBack": [{"detail": "it sends more\\u001b"}], "otherFormat": null},
                 {"member": 2, "cause": "member 2 runs an older release"}, {"member": 3, "cause": null}]}
                """), new PrintWriter(out));

        List<String> lines = out.toString().lines().toList();
        assertTrue(lines.get(2).contains("12.3 s"), lines.get(2));
        assertEquals(
                List.of(
                        "Member 2 runs an older release.",
                        "No more members can be lost.",
                        "This member runs release 1.1.0, with frame format 2.",
                        "Member 1 is held back: it sends more\\u001b.",
                        "Being held back is not a fault: it also happens to a correct member with heavy clients."),
                lines.subList(5, lines.size()));
    }

    @Test
    void statusPointsOutWhatNeedsTheOperator() throws IOException {
        StatusCommand.print(new ObjectMapper().readTree("""
                {"member": 0, "members": [{"member": 1, "health": "down", "silenceMillis": null}],
                 "diskError": "full\\u001b", "equivocations": [{"member": 3, "timestamp": 9}]}
                """), new PrintWriter(out));
        for (String expected :
                List.of("never", "refuses writes: full\\u001b", "Member 3 signed two states with timestamp 9")) {
            assertTrue(out.toString().contains(expected), out.toString());
        }
    }
}
