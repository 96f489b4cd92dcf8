package io.stillframe.internal.state;

import io.stillframe.StillframeException;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Names as bytes, which is how the tree, the frames and the disk hold them. */
public final class Keys {
    private Keys() {}

    /** Reads a name that a peer supplied. */
    public static byte[] read(Reader in) {
        return checked(in.sized(Names.MAX_LENGTH));
    }

    /** Returns a legal name; otherwise throws {@link MalformedException}. */
    public static byte[] checked(byte[] name) {
        boolean plain = name.length > 0 && name.length <= Names.MAX_LENGTH;
        for (byte b : name) {
            plain &= b >= ' ' && b < 0x7f;
        }
        if (!plain && !legal(name)) {
            throw new MalformedException("an illegal name");
        }
        return name;
    }

    private static boolean legal(byte[] name) {
        try {
            // Decoding replaces what is malformed, so only well-formed bytes come back the same.
            return Arrays.equals(name, of(Names.check(new String(name, StandardCharsets.UTF_8))));
        } catch (StillframeException illegal) {
            return false;
        }
    }

    static byte[] of(String name) {
        return name.getBytes(StandardCharsets.UTF_8);
    }
}
