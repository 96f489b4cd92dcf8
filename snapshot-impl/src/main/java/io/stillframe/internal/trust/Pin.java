package io.stillframe.internal.trust;

import io.stillframe.internal.request.Change;

/**
 * Where one member of a restored cluster starts. The cluster file vouches for it, so it needs no signature.
 *
 * @param hash of the member's state, as 64 hex digits in lower case
 */
public record Pin(long timestamp, String hash) {
    public Pin {
        if (timestamp < 1 || timestamp >= Change.VERSION_LIMIT) {
            throw new IllegalArgumentException("a timestamp is from 1 to 2^53 - 1, not " + timestamp);
        }
        if (!hash.matches("[0-9a-f]{64}")) {
            throw new IllegalArgumentException("a hash is 64 hex digits in lower case");
        }
    }
}
