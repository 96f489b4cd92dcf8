package io.stillframe.server.internal.http;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.node.Node;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Frames;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Logger;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What status, the metrics and the log say about a peer, from the frames that the test sends in its name. */
class PeerStatusTest {
    /** What release 1.0.0 binds its keys to. If that changed, its members could no longer be named. */
    private static final String RELEASED_TERMS = "stillframe snapshot test 4 1 log-f 1048576 200 268435456";

    @AutoClose
    final ServerFixture served = new ServerFixture();

    @BeforeEach
    void start() {
        served.members = 4;
        served.deadline = Duration.ofSeconds(2);
        served.start();
    }

    @Test
    void aPeerOnAnOlderReleaseIsNamedUntilItStops() {
        Frames old = new Frames(1, RELEASED_TERMS, served.node.cluster().keys(), 2, served.identities.get(2));
        List<String> log = new CopyOnWriteArrayList<>();
        Logger logger = Logger.getLogger(Node.class.getName());
        logger.setFilter(event -> log.add(event.getMessage()));
        try {
            eventually(() -> {
                served.receive(2, old.seal(0, new byte[] {1, 2, 3}));
                assertEquals(1, peer(2).getInteger("otherFormat"));
                assertTrue(log.toString().contains("member 2 runs an older release (frame format 1,"), log::toString);
                assertEquals(1, served.metric("stillframe_member_other_format{member=\"2\"}"));
            });
        } finally {
            logger.setFilter(null);
        }
        assertEquals("incompatible", peer(2).getString("health"));
        assertNull(peer(2).getString("lastFault"));
        assertNull(peer(1).getInteger("otherFormat"));
        assertEquals(0, served.metric("stillframe_rejected_frames_total"));
        assertEquals(Cluster.FRAME_FORMAT, served.get("/v1/status").json().getInteger("frameFormat"));
        assertEquals(Cluster.FRAME_FORMAT, served.metric("stillframe_frame_format"));

        eventually(() -> assertNull(peer(2).getInteger("otherFormat")));
        assertEquals(0, served.metric("stillframe_member_other_format{member=\"2\"}"));
    }

    @Test
    void aPeerThatSendsTooManyFramesIsShownAsHeldBackUntilItStops() {
        String heldBack = "stillframe_member_held_back{member=\"3\",reason=\"frames\"}";
        eventually(() -> {
            try (RawConnection client = served.connect()) {
                // Shares are enforced only while a client waits, and without a quorum this one does.
                client.request("GET", "/v1/objects/x", null);
                for (int i = 0; i < 2000; i++) {
                    served.receive(3, new byte[64]);
                }
                JsonArray reasons = peer(3).getJsonArray("heldBack");
                assertEquals(1, reasons.size());
                assertEquals("frames", reasons.getJsonObject(0).getString("reason"));
                assertTrue(reasons.getJsonObject(0).getString("detail").contains("more messages than its share"));
                assertEquals(1, served.metric(heldBack));
            }
        });
        assertEquals(new JsonArray(), peer(1).getJsonArray("heldBack"));
        assertEquals(0, peer(1).getDouble("workMillis"));

        eventually(() -> assertEquals(new JsonArray(), peer(3).getJsonArray("heldBack")));
        assertEquals(0, served.metric(heldBack));
        double work = peer(3).getDouble("workMillis");
        assertTrue(work > 0);
        assertEquals(work / 1000, served.metric("stillframe_member_work_seconds_total{member=\"3\"}"), 1e-5);
    }

    private JsonObject peer(int member) {
        return served.get("/v1/status").json().getJsonArray("members").getJsonObject(member);
    }

    private static void eventually(ThrowingRunnable assertion) {
        await().atMost(Duration.ofSeconds(50)).untilAsserted(assertion);
    }
}
