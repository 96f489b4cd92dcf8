package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.Announcement.Stage;
import io.stillframe.internal.state.Stamp;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** What is being shown of one rogue's states, by that rogue or by an accomplice, and how far each victim has come. */
final class ShownStates {
    private final StatePlan plan;
    private final long[] held;
    private final long[] admitted;
    /** What each victim is fetching beside the rounds. It would give that up if it were no longer announced. */
    private final Map<Integer, Stamp> fetching = new HashMap<>();

    private Stamp planned;
    private @Nullable Stamp decoy;

    ShownStates(StatePlan plan, int owner, int n) {
        this.plan = plan;
        this.held = new long[n];
        this.admitted = new long[n];
        this.planned = Stamp.initial(owner);
    }

    /** The stamp of the present step. */
    Stamp planned() {
        return planned;
    }

    PlannedState step() {
        return plan.at(planned.timestamp());
    }

    /** Takes the owner's next stamp, which is a step's or a decoy's. */
    void add(Stamp stamp) {
        if (planned.isBelow(stamp)) {
            decoy = StatePlan.isDecoy(stamp.timestamp()) ? stamp : null;
            planned = decoy == null ? stamp : planned;
        }
    }

    /** The stamp that a victim is to see, if any. */
    @Nullable
    Stamp stampFor(int victim, List<Integer> victims) {
        return plan.receivers(planned.timestamp(), victims).contains(victim) ? planned : decoy;
    }

    Announcement announcementFor(int victim, List<Integer> victims) {
        Map<Stamp, Stage> stages = new TreeMap<>();
        Stamp unfinished = fetching.get(victim);
        if (unfinished != null && unfinished.timestamp() > admitted[victim]) {
            stages.put(unfinished, Stage.HELD);
        }
        Stamp shown = stampFor(victim, victims);
        if (shown != null) {
            // A victim that hears less than ADMITTED answers when it has admitted the state itself.
            stages.put(shown, victim % 2 == 0 ? Stage.READY : Stage.HELD);
        }
        return new Announcement(planned.owner(), stages);
    }

    void noteFetch(int victim, Stamp target) {
        fetching.put(victim, target);
    }

    void noteStage(int victim, Stamp stamp, Stage stage) {
        held[victim] = Math.max(held[victim], stamp.timestamp());
        admitted[victim] = Math.max(admitted[victim], stage == Stage.ADMITTED ? stamp.timestamp() : 0);
    }

    /** Whether the rogues are to say nothing in the rounds. */
    boolean silent() {
        return step().uses(Tactic.SILENT)
                || (step().uses(Tactic.SILENT_ONCE_ADMITTED) && anyAdmitted(planned.timestamp()));
    }

    /** Whether some victim has admitted this timestamp or a later one. */
    boolean anyAdmitted(long timestamp) {
        return Arrays.stream(admitted).anyMatch(reached -> reached >= timestamp);
    }

    /** Whether those of the victims that are present have done what the step waits for. */
    boolean done(List<Integer> victims, IntPredicate present) {
        long[] reached = step().uses(Tactic.UNTIL_HELD) ? held : admitted;
        List<Integer> awaited =
                step().uses(Tactic.SILENT_ONCE_ADMITTED) ? victims : plan.receivers(planned.timestamp(), victims);
        return step().uses(Tactic.NO_WAIT)
                || (awaited.stream().anyMatch(victim -> reached[victim] >= planned.timestamp())
                        && awaited.stream()
                                .allMatch(victim -> reached[victim] >= planned.timestamp() || !present.test(victim)));
    }
}
