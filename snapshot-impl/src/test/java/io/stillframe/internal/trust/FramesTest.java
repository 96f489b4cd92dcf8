package io.stillframe.internal.trust;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FramesTest {
    private final Random random = new Random(1);
    private final List<Identity> identities =
            Stream.generate(() -> Identity.generate(random)).limit(3).toList();
    private final List<PublicKeys> keys =
            identities.stream().map(Identity::publicKeys).toList();
    private final byte[] frame = frames("here", 0).seal(1, new byte[] {42});

    private Frames frames(String context, int member) {
        return new Frames(1, context, keys, member, identities.get(member));
    }

    @Test
    void theReceiverLearnsTheSenderAndTheMessage() {
        Frames.Opened opened = frames("here", 1).open(frame);

        assertEquals(0, opened.sender());
        assertArrayEquals(new byte[] {42}, opened.message().raw(opened.message().remaining()));
    }

    @Test
    void aFrameServesNoOtherReceiverOrCluster() {
        assertNull(frames("here", 0).open(frame));
        assertNull(frames("here", 2).open(frame));
        assertNull(frames("elsewhere", 1).open(frame));
    }

    @Test
    void aMemberCannotSpeakAsAnother() {
        byte[] forged = new Frames(1, "here", keys, 0, identities.get(2)).seal(1, new byte[] {42});

        assertNull(frames("here", 1).open(forged));
    }

    @Test
    void anyChangedBitOrCutIsNoticed() {
        Frames receiver = frames("here", 1);
        for (int bit = 0; bit < 8 * frame.length; bit++) {
            byte[] changed = frame.clone();
            changed[bit / 8] ^= (byte) (1 << bit % 8);
            assertNull(receiver.open(changed));
            assertNull(receiver.open(Arrays.copyOf(frame, bit / 8)));
        }
    }
}
