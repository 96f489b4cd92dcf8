package io.stillframe.internal.gradecast;

import java.util.Collection;
import java.util.List;

/** All that one member tells another in one round. The round gives it its meaning. */
public record Message<T>(List<Claim<T>> claims, List<Signed<T>> signed) {
    public Message {
        claims = List.copyOf(claims);
        signed = List.copyOf(signed);
    }

    public static <T> Message<T> empty() {
        return new Message<>(List.of(), List.of());
    }

    /** A leader's value in round 1 of a plain gradecast. It names no leader: that is whoever sent it. */
    public static <T> Message<T> lead(T value) {
        return of(List.of(Claim.of(0, value)));
    }

    public static <T> Message<T> of(Collection<Claim<T>> claims) {
        return new Message<>(List.copyOf(claims), List.of());
    }

    public static <T> Message<T> ofSigned(Collection<Signed<T>> signed) {
        return new Message<>(List.of(), List.copyOf(signed));
    }

    public boolean isEmpty() {
        return claims.isEmpty() && signed.isEmpty();
    }
}
