package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.gradecast.Message;
import org.jspecify.annotations.Nullable;

/** All the faulty members of a run, controlled by one adversary. */
interface FaultyMembers {
    /** Called in each round once the correct members' messages are known. */
    void prepare();

    @Nullable
    Message<Atoms> message(int liar, ObservedMember to);
}
