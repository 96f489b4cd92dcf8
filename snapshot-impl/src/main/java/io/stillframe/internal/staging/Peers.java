package io.stillframe.internal.staging;

import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.wire.MalformedException;

/** What staging needs to know of the other members, and to do to them. */
public interface Peers {
    void send(int peer, Packet packet);

    /** Whether a peer is heard, and not known to be faulty. */
    boolean present(int peer, long now);

    /** Returns the stamp with a signature that is known to be good, or throws {@link MalformedException}. */
    Stamp verify(int peer, Stamp stamp, long now);

    /** Notes that a peer sent what no correct member sends. */
    void markFaulty(int peer, String fault, long now);
}
