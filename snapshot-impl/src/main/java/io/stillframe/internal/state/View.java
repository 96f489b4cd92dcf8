package io.stillframe.internal.state;

import io.stillframe.agreement.Lattice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One stamp for each member, with the states that they name. A view is only built from stamps that were
 * verified. Immutable, and safe to share between threads.
 */
public final class View {
    /** Views join member by member. */
    public static final Lattice<View> LATTICE = new Lattice<>() {
        @Override
        public View join(View a, View b) {
            return a.join(b);
        }

        @Override
        public boolean leq(View a, View b) {
            return a.leq(b);
        }
    };

    private final List<Stamped> entries;
    private final int hashCode;

    public View(List<Stamped> entries) {
        this.entries = List.copyOf(entries);
        this.hashCode = this.entries.hashCode();
    }

    /** The view of a cluster that has written nothing. */
    public static View initial(int n) {
        return new View(IntStream.range(0, n).mapToObj(Stamped::initial).toList());
    }

    public int size() {
        return entries.size();
    }

    public Stamped get(int member) {
        return entries.get(member);
    }

    public Stamp stamp(int member) {
        return get(member).stamp();
    }

    public MemberState state(int member) {
        return get(member).state();
    }

    /** The stamp vector. */
    public List<Stamp> stamps() {
        Stamp[] stamps = new Stamp[size()];
        Arrays.setAll(stamps, this::stamp);
        return List.of(stamps);
    }

    /** Each member's timestamp. */
    public List<Long> clock() {
        Long[] clock = new Long[size()];
        Arrays.setAll(clock, member -> get(member).timestamp());
        return List.of(clock);
    }

    /** Whether every stamp comes with its state. Only what a peer says can lack one. */
    public boolean hasStates() {
        for (Stamped entry : entries) {
            if (!entry.hasState()) {
                return false;
            }
        }
        return true;
    }

    public boolean leq(View other) {
        for (int member = 0; member < size(); member++) {
            if (stamp(member).compareTo(other.stamp(member)) > 0) {
                return false;
            }
        }
        return true;
    }

    public View join(View other) {
        if (other.leq(this)) {
            return this;
        }
        if (leq(other)) {
            return other;
        }
        List<Stamped> joined = new ArrayList<>(size());
        for (int member = 0; member < size(); member++) {
            joined.add((stamp(member).compareTo(other.stamp(member)) >= 0 ? this : other).get(member));
        }
        return new View(joined);
    }

    /** This view, raised to at least one member's stamp. */
    public View join(Stamped entry) {
        int owner = entry.stamp().owner();
        if (entry.stamp().compareTo(stamp(owner)) <= 0) {
            return this;
        }
        List<Stamped> joined = new ArrayList<>(entries);
        joined.set(owner, entry);
        return new View(joined);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other
                || (other instanceof View view && hashCode == view.hashCode && entries.equals(view.entries));
    }

    @Override
    public int hashCode() {
        return hashCode;
    }

    @Override
    public String toString() {
        return stamps().toString();
    }
}
