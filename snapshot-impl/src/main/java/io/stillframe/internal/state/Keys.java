package io.stillframe.internal.state;

import io.stillframe.internal.request.Names;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import java.nio.charset.StandardCharsets;

/** Names as bytes, which is how the tree, the frames and the disk hold them. */
public final class Keys {
    private Keys() {}

    /** Reads a name that a peer supplied. */
    public static byte[] read(Reader in) {
        return checked(in.sized(Names.MAX_LENGTH));
    }

    /** Returns a legal name; otherwise throws {@link MalformedException}. */
    public static byte[] checked(byte[] name) {
        boolean legal = name.length > 0 && name.length <= Names.MAX_LENGTH;
        for (byte b : name) {
            legal &= Names.legal(b);
        }
        if (!legal) {
            throw new MalformedException("an illegal name");
        }
        return name;
    }

    static byte[] of(String name) {
        return name.getBytes(StandardCharsets.US_ASCII);
    }
}
