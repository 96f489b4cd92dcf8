package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.gradecast.Message;
import org.jspecify.annotations.Nullable;

/** All the faulty members of a run, as one mind. */
interface Liars {
    /** Called in each round once the correct members' messages are on the board. */
    void prepare();

    @Nullable
    Message<Atoms> message(int liar, Member to);
}
