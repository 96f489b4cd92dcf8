package io.stillframe.internal.agreement;

import io.stillframe.agreement.Lattice;
import io.stillframe.internal.gradecast.Gradecasts;
import io.stillframe.internal.gradecast.Message;
import io.stillframe.internal.gradecast.Round;
import io.stillframe.internal.gradecast.Tagged;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Runs the rounds of one of the paper's algorithms, so that its class holds only what its figure shows. */
abstract class Figure<T> implements Agreement<T> {
    final Lattice<T> lattice;
    final Gradecasts<T> gradecast;
    final T proposal;

    private @Nullable Round<T> round;
    private @Nullable T decision;
    private boolean decided;
    private boolean halted;

    Figure(Lattice<T> lattice, Gradecasts<T> gradecast, T proposal) {
        this.lattice = lattice;
        this.gradecast = gradecast;
        this.proposal = proposal;
    }

    abstract Round<T> start();

    final void decide(T value) {
        decision = value;
        decided = true;
    }

    /** Halts, with the value to use if the last round ended without a decision. */
    final Round<T> halt(T fallback) {
        decision = decided ? decision : fallback;
        return halt();
    }

    final Round<T> halt() {
        halted = true;
        return new Round<>(Message.empty(), heard -> halt());
    }

    /** The join of some values. Only a late network leaves a member with none. */
    final T join(Collection<Tagged<T>> values) {
        return values.stream().map(Tagged::value).reduce(lattice::join).orElse(proposal);
    }

    static <E> Set<E> union(Set<E> a, Set<E> b) {
        Set<E> both = new LinkedHashSet<>(a);
        both.addAll(b);
        return both;
    }

    @Override
    public final @Nullable Message<T> message(int to) {
        Message<T> message = round().message();
        return message.isEmpty() ? null : message;
    }

    @Override
    public final void close(List<@Nullable Message<T>> heard) {
        List<Message<T>> messages = new ArrayList<>(heard.size());
        for (Message<T> message : heard) {
            messages.add(message == null ? Message.empty() : message);
        }
        round = round().next().apply(messages);
    }

    @Override
    public final boolean decided() {
        return decided;
    }

    @Override
    public final boolean halted() {
        return halted;
    }

    @Override
    public final T decision() {
        if (decision == null) {
            throw new IllegalStateException("this member has not decided yet");
        }
        return decision;
    }

    private Round<T> round() {
        if (round == null) {
            round = start();
        }
        return round;
    }
}
