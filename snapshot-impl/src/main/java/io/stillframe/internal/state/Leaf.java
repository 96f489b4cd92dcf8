package io.stillframe.internal.state;

import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** One member's value in one object. Its arrays are shared, never copied: nobody may change them. */
public final class Leaf extends Tree {
    /** Charged to the quota for each segment, so that the quota bounds memory however small the values are. */
    public static final int OVERHEAD_BYTES = 128;

    private final long version;
    private final byte[] value;

    /** Makes a segment of a name and a value that were checked already. */
    public Leaf(String name, long version, byte[] value) {
        this(Keys.of(name), version, value);
    }

    public Leaf(byte[] key, long version, byte[] value) {
        super(key);
        this.version = version;
        this.value = value;
    }

    /** Reads a peer's segment, as strictly as a client's request. */
    public static Leaf read(Reader in, Limits limits) {
        Leaf segment = new Leaf(Keys.read(in), in.number(), in.sized(limits.valueBytes()));
        if (segment.version == 0) {
            throw new MalformedException("a segment has version 0");
        }
        JsonValues.checkStored(segment.value, limits);
        return segment;
    }

    public void write(Writer out) {
        out.sized(key()).number(version).sized(value);
    }

    public String name() {
        return new String(key(), StandardCharsets.UTF_8);
    }

    /** The name in UTF-8. */
    public byte[] key() {
        return firstKey();
    }

    /** The owner's timestamp at this write. */
    public long version() {
        return version;
    }

    /** One JSON value in UTF-8, on one line. */
    public byte[] value() {
        return value;
    }

    boolean hasSameContent(Leaf other) {
        return version == other.version && Arrays.equals(value, other.value);
    }

    @Override
    public long newest() {
        return version;
    }

    @Override
    public long bytes() {
        return (long) OVERHEAD_BYTES + key().length + value.length;
    }

    @Override
    public int sharedBits() {
        return Integer.MAX_VALUE;
    }
}
