package io.stillframe.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.stillframe.StillframeException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class EventParserTest {
    private final List<String> events = new ArrayList<>();
    private final EventParser parser =
            new EventParser(5 << 20, (name, data) -> events.add(name + " " + new String(data, UTF_8)));

    @Test
    void onlyWholeEventsCountHoweverTheyAreCut() {
        for (byte next : ": ping\n\ndata: é\n\nevent: stale\r\ndata:{}\r\n\r\ndata: 2\n\ndata: cut\n".getBytes(UTF_8)) {
            parser.accept(ByteBuffer.wrap(new byte[] {next}));
        }
        assertEquals(List.of("message é", "stale {}", "message 2"), events);
    }

    /** A parser that looked at the whole line again for each piece would need hours. */
    @Test
    @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void aLargeEventMayComeInAMillionPieces() {
        accept("data: ");
        for (int i = 0; i < 1 << 20; i++) {
            accept("four");
        }
        accept("\n\n");
        assertEquals("message ".length() + (4 << 20), events.get(0).length());
    }

    @Test
    void anEndlessLineIsRefused() {
        assertEquals(
                StillframeException.Reason.TOO_LARGE,
                assertThrows(StillframeException.class, () -> accept("x".repeat(6 << 20)))
                        .reason());
    }

    private void accept(String text) {
        parser.accept(ByteBuffer.wrap(text.getBytes(UTF_8)));
    }
}
