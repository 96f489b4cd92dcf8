package io.stillframe.internal.storage;

import io.stillframe.internal.wire.MalformedException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Evidence, kept outside the log, of how far the log was synced. In the log itself, a write that a power cut tore and
 * damage to an earlier write look alike. The mark is written after each sync, so it may be behind but is never ahead.
 *
 * @param sequence the number of the last change that was synced
 */
public record LogMark(long sequence) {
    static final int BYTES = Long.BYTES + Integer.BYTES;

    public byte[] toBytes() {
        ByteBuffer bytes = ByteBuffer.allocate(BYTES).putLong(sequence);
        CRC32C checksum = new CRC32C();
        checksum.update(bytes.array(), 0, Long.BYTES);
        return bytes.putInt((int) checksum.getValue()).array();
    }

    /** Returns null unless the bytes are a whole mark. */
    public static @Nullable LogMark read(byte[] bytes) {
        LogMark mark =
                bytes.length == BYTES ? new LogMark(ByteBuffer.wrap(bytes).getLong()) : null;
        return mark != null && Arrays.equals(mark.toBytes(), bytes) ? mark : null;
    }

    /**
     * Throws {@link MalformedException} if a log has lost a change that was synced. Damage past the mark is harmless.
     *
     * @param readable the number of the last change before the log's end or its first damage
     */
    public void check(long readable) {
        if (readable < sequence) {
            throw new MalformedException(
                    "its log can be read up to change " + readable + ", but was synced up to change " + sequence);
        }
    }
}
