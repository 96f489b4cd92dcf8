package io.stillframe.internal.rogue;

import io.stillframe.internal.wire.Writer;
import java.util.Arrays;
import java.util.random.RandomGenerator;

/** Small changes to well-formed bytes, which get much further into a decoder than noise does. */
public final class Damage {
    private static final byte[] HUGE_NUMBER = {-1, -1, -1, -1, -1, -1, -1, -1, 0x7f};

    private Damage() {}

    /** A copy with a bit flipped, a byte replaced, or a stretch dropped, repeated or replaced by a huge number. */
    public static byte[] to(byte[] bytes, RandomGenerator random) {
        if (bytes.length == 0) {
            return new byte[] {(byte) random.nextInt()};
        }
        int at = random.nextInt(bytes.length);
        int end = at + 1 + random.nextInt(bytes.length - at);
        return switch (random.nextInt(6)) {
            case 0 -> splice(bytes, at, at + 1, (byte) (bytes[at] ^ (1 << random.nextInt(8))));
            case 1 -> splice(bytes, at, at + 1, (byte) random.nextInt(-2, 8));
            case 2 -> splice(bytes, at, at + 1, Arrays.copyOfRange(HUGE_NUMBER, random.nextInt(8), HUGE_NUMBER.length));
            case 3 -> splice(bytes, at, at, Arrays.copyOfRange(bytes, at, end));
            case 4 -> splice(bytes, at, end);
            default -> Arrays.copyOf(bytes, at);
        };
    }

    private static byte[] splice(byte[] bytes, int from, int to, byte... inserted) {
        return new Writer()
                .raw(Arrays.copyOf(bytes, from))
                .raw(inserted)
                .raw(Arrays.copyOfRange(bytes, to, bytes.length))
                .toBytes();
    }
}
