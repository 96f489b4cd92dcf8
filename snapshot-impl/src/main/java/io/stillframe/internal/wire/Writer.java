package io.stillframe.internal.wire;

import java.util.Arrays;

/** Builds a message. {@link Reader} has the twin of each method. */
public final class Writer {
    private byte[] bytes = new byte[512];
    private int size;

    /** One unsigned byte. */
    public Writer u8(int value) {
        reserve(1);
        bytes[size++] = (byte) value;
        return this;
    }

    public Writer flag(boolean value) {
        return u8(value ? 1 : 0);
    }

    /** A number that is not negative, seven bits to a byte, low bits first. */
    public Writer number(long value) {
        if (value < 0) {
            throw new IllegalArgumentException("negative: " + value);
        }
        long rest = value;
        for (; rest >= 0x80; rest >>>= 7) {
            u8((int) rest | 0x80);
        }
        return u8((int) rest);
    }

    /** Eight bytes, high bits first. */
    public Writer i64(long value) {
        reserve(Long.BYTES);
        for (int shift = 56; shift >= 0; shift -= 8) {
            bytes[size++] = (byte) (value >>> shift);
        }
        return this;
    }

    /** Bytes whose length the reader knows. */
    public Writer raw(byte[] value) {
        reserve(value.length);
        System.arraycopy(value, 0, bytes, size, value.length);
        size += value.length;
        return this;
    }

    /** Bytes after their length. */
    public Writer sized(byte[] value) {
        return number(value.length).raw(value);
    }

    public int size() {
        return size;
    }

    public byte[] toBytes() {
        return Arrays.copyOf(bytes, size);
    }

    private void reserve(int more) {
        if (size + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(size + more + 256, bytes.length * 2));
        }
    }
}
