package io.stillframe.vertx.internal.bus;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.CorruptedFrameException;
import io.stillframe.Transport;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.impl.clustered.ClusteredMessage;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.ObjIntConsumer;
import org.junit.jupiter.api.Test;

class FrameGuardTest {
    private static final String ADDRESS = BusAddress.of("test", 0);
    private static final byte[] FRAME = {1, 2, 3};
    private static final int[] NASTY = {-1, 0, 1, 4, 128, Transport.MAX_FRAME_BYTES, Integer.MAX_VALUE, 1 << 31};

    /** What passed is given as Vert.x would write it. */
    private record Outcome(Buffer passed, String refusal) {}

    @Test
    void framesPassUnchangedHoweverTheyAreCutUp() {
        Buffer stream = Buffer.buffer(Wire.frame(1, 0, FRAME))
                .appendBytes(Wire.frame(1, 0, new byte[0]))
                .appendBytes(Wire.bytes(Wire.message("1", BusAddress.of("x".repeat(100), 0), new byte[200])));

        for (int piece = 1; piece <= stream.length(); piece++) {
            assertEquals(new Outcome(stream, null), feed(stream.getBytes(), piece));
        }
    }

    @Test
    void theLargestFramePassesAndOneByteMoreIsRefusedByItsHead() {
        byte[] largest = Wire.frame(1, 0, new byte[Transport.MAX_FRAME_BYTES]);
        assertArrayEquals(largest, feed(largest, 1 << 16).passed().getBytes());

        byte[] larger = Wire.frame(1, 0, new byte[Transport.MAX_FRAME_BYTES + 1]);
        refused("a frame that is too large", Arrays.copyOf(larger, 60));
    }

    @Test
    void everyOtherMessageOfVertxIsRefused() {
        ClusteredMessage<?, ?> request = Wire.message("1", ADDRESS, FRAME);
        request.setReplyAddress("reply");
        ClusteredMessage<?, ?> withHeader = Wire.message("1", ADDRESS, FRAME);
        withHeader.headers().add("a", "b");

        refused("a reply address", Wire.bytes(request));
        refused("headers", Wire.bytes(withHeader));
        refused("another member's address", Wire.frame(1, 2, FRAME));
        refused("another member's address", Wire.bytes(Wire.message("1", "orders", FRAME)));
        refused("a wrong sender", Wire.frame(9, 0, FRAME));
        refused("a wrong sender", Wire.bytes(Wire.message("-1", ADDRESS, FRAME)));
        for (int codec = -128; codec < 128; codec++) {
            byte[] message = Wire.frame(1, 0, FRAME);
            if (codec != message[5]) {
                message[5] = (byte) codec;
                refused("a message that is not a frame", message);
            }
        }
    }

    @Test
    void aConnectionKeepsItsSenderAndPassesNothingAfterALie() {
        byte[] honest = Wire.frame(1, 0, FRAME);
        Buffer stream =
                Buffer.buffer(honest).appendBytes(Wire.frame(2, 0, FRAME)).appendBytes(honest);

        assertEquals(new Outcome(Buffer.buffer(honest), "a wrong sender"), feed(stream.getBytes(), 7));
    }

    /** Vert.x's own encoder is the reference: what passes must encode to the start of the stream. */
    @Test
    void whateverPassesOfAMangledStreamIsHarmless() {
        int refusals = 0;
        int passed = 0;
        for (int seed = 0; seed < 20_000; seed++) {
            Random random = new Random(seed);
            Buffer stream = Buffer.buffer();
            for (int i = 0; i < 3; i++) {
                stream.appendBytes(Wire.frame(1, 0, new byte[random.nextInt(60)]));
            }
            byte[] mangled = mangle(stream.getBytes(), random);

            Outcome outcome = feed(mangled, 1 + random.nextInt(100));

            String sent = new String(mangled, StandardCharsets.ISO_8859_1);
            assertTrue(sent.startsWith(outcome.passed().toString(StandardCharsets.ISO_8859_1)), "seed " + seed);
            refusals += outcome.refusal() == null ? 0 : 1;
            passed += outcome.passed().length() > 0 ? 1 : 0;
        }
        assertTrue(refusals > 5_000 && passed > 10_000, refusals + " refused, " + passed + " passed");
    }

    private static byte[] mangle(byte[] bytes, Random random) {
        for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
            int at = random.nextInt(bytes.length - 4);
            switch (random.nextInt(4)) {
                case 0 -> bytes[at] ^= (byte) (1 << random.nextInt(8));
                case 1 -> bytes[at] = (byte) random.nextInt();
                case 2 -> ByteBuffer.wrap(bytes).putInt(at, NASTY[random.nextInt(NASTY.length)]);
                default -> System.arraycopy(bytes, at + 1, bytes, at, bytes.length - at - 1);
            }
        }
        return bytes;
    }

    private static void refused(String why, byte[] bytes) {
        assertEquals(new Outcome(Buffer.buffer(), why), feed(bytes, 5));
    }

    private static Outcome feed(byte[] bytes, int piece) {
        Buffer passed = Buffer.buffer();
        // Every legal address has a receiver, as mangling can turn one into another.
        Map<String, ObjIntConsumer<byte[]>> receivers = new HashMap<>() {
            @Override
            public boolean containsKey(Object address) {
                return BusAddress.member((String) address) == 0;
            }

            @Override
            public ObjIntConsumer<byte[]> get(Object address) {
                return (frame, link) ->
                        passed.appendBytes(Wire.bytes(Wire.message(String.valueOf(link), (String) address, frame)));
            }
        };
        EmbeddedChannel channel = new EmbeddedChannel();
        ReadGate gate = new ReadGate(channel);
        channel.pipeline().addLast(new FrameGuard(0, gate, receivers, sender -> {
            new Link(sender, () -> 0).attach(gate);
            return sender < 4;
        }));
        String refusal = null;
        for (int at = 0; at < bytes.length; at += piece) {
            try {
                channel.writeInbound(Unpooled.copiedBuffer(bytes, at, Math.min(piece, bytes.length - at)));
            } catch (CorruptedFrameException e) {
                refusal = e.getMessage();
            }
        }
        channel.finishAndReleaseAll();
        return new Outcome(passed, refusal);
    }
}
