package io.stillframe.internal.agreement;

import io.stillframe.internal.gradecast.Message;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One member's part in one instance of lattice agreement: a pure state machine, with rounds numbered from 1. */
public interface Agreement<T> {
    /**
     * What this member sends to a member, itself included, in the current round; null for nothing. Receivers that get
     * the same content get the same instance.
     */
    @Nullable
    Message<T> message(int to);

    /** Ends the round, given each member's message or null. Any messages are allowed, and any number may be missing. */
    void close(List<@Nullable Message<T>> heard);

    /**
     * Whether the algorithm's rule has fixed the decision. The others may need this member's messages until it halts.
     * To halt undecided proves that the network was late or that more than f members lied.
     */
    boolean decided();

    /**
     * Whether this member has nothing more to send. That is true after {@link PaperBounds#rounds}, whatever it heard.
     */
    boolean halted();

    /** The decision, once decided or halted. On a late network it is still the proposal or a join of values heard. */
    T decision();
}
