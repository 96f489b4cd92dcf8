package io.stillframe.internal.wire;

import java.util.Arrays;

/** Takes apart what a {@link Writer} built. Each method throws {@link MalformedException} rather than overrun. */
public final class Reader {
    private final byte[] bytes;
    private final int end;
    private int at;

    public Reader(byte[] bytes) {
        this(bytes, 0, bytes.length);
    }

    public Reader(byte[] bytes, int from, int to) {
        this.bytes = bytes;
        this.at = from;
        this.end = to;
    }

    public int u8() {
        need(1);
        return bytes[at++] & 0xff;
    }

    public boolean flag() {
        return below(2) == 1;
    }

    public long number() {
        long value = 0;
        for (int shift = 0; shift < 63; shift += 7) {
            int next = u8();
            value |= (long) (next & 0x7f) << shift;
            if (next < 0x80) {
                return value;
            }
        }
        throw new MalformedException("a number has more than 63 bits");
    }

    /** A number in {@code [0, bound)}: an index, a count or a length. */
    public int below(int bound) {
        long value = number();
        if (value >= bound) {
            throw new MalformedException(value + " is not below " + bound);
        }
        return (int) value;
    }

    public long i64() {
        need(Long.BYTES);
        long value = 0;
        for (int i = 0; i < Long.BYTES; i++) {
            value = value << 8 | (bytes[at++] & 0xff);
        }
        return value;
    }

    public byte[] raw(int length) {
        need(length);
        at += length;
        return Arrays.copyOfRange(bytes, at - length, at);
    }

    public byte[] sized(int maxLength) {
        return raw(below(maxLength + 1));
    }

    public int remaining() {
        return end - at;
    }

    /** Insists that nothing is left. */
    public void finish() {
        if (at != end) {
            throw new MalformedException(remaining() + " bytes follow the message");
        }
    }

    private void need(int length) {
        if (length > remaining()) {
            throw new MalformedException("the message is cut short");
        }
    }
}
