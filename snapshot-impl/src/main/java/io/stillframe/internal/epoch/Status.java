package io.stillframe.internal.epoch;

import io.stillframe.internal.shares.HoldReason;
import io.stillframe.internal.state.Equivocation;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What one member knows about itself and the others at one moment.
 *
 * @param delta the bound on one delay that is in force: the configured one, or more while epochs fail
 * @param clock the timestamps of the last certified view
 * @param waiting the operations that are not yet answered
 * @param diskError why the last write to disk failed, until one succeeds
 * @param peers all n members, this one included
 * @param equivocations the latest proof against each member that has one
 * @param recent the last epochs, oldest first
 */
public record Status(
        int member,
        int f,
        long epoch,
        Duration delta,
        List<Long> clock,
        int waiting,
        boolean recovering,
        @Nullable String diskError,
        List<Peer> peers,
        List<Equivocation> equivocations,
        List<EpochSummary> recent,
        Totals totals) {

    /** Why each member that does not count towards a quorum does not. */
    public List<String> causes() {
        return peers.stream().map(Peer::cause).filter(Objects::nonNull).toList();
    }

    /** How many more members can be lost before the service stops; negative if it has stopped. */
    public int canLose() {
        return f - causes().size();
    }

    /** How a member looks from here. */
    public enum Health {
        /** In time, and waited for. */
        UP,
        /** Heard, but not waited for, as it was late. */
        LATE,
        /** Not heard lately. */
        DOWN,
        /** Lately sent what no correct member sends. */
        FAULTY,
        /** Lost its disk, and does not have its data again yet. */
        RECOVERING,
        /** Fetches the writes that it missed. */
        CATCHING_UP,
        /** Its disk refuses writes, or has no space for the next. */
        DISK_FAILING,
        /** Its disk takes seconds for one write. */
        DISK_STALLED,
        /** Runs another release, or has another cluster file. */
        INCOMPATIBLE
    }

    /**
     * One member.
     *
     * @param silence the time since it was last heard; null if it never was
     * @param stateBytes what its segments count towards its quota
     * @param timesLate how often this member stopped waiting for it
     * @param lastFault the last thing it sent that no correct member sends; plain ASCII that no peer chose
     * @param heldBack why this member is delaying it at present, if it is
     * @param work all the work that it has caused here, in units of about 8 ns
     * @param otherFormat the format of its frames, if it runs a release that this one cannot talk to
     * @param cause why it does not count towards a quorum, if it does not
     */
    public record Peer(
            int member,
            Health health,
            @Nullable Duration silence,
            long stateBytes,
            long timesLate,
            @Nullable String lastFault,
            List<HoldReason> heldBack,
            long work,
            @Nullable Integer otherFormat,
            @Nullable String cause) {}

    /** How an epoch ended. */
    public enum Path {
        /** All proposals were equal: two rounds. */
        FAST,
        /** The whole agreement, a vote and a second. */
        FULL,
        /** Left for a later epoch that the others had reached. */
        ABANDONED
    }

    /**
     * One finished epoch.
     *
     * @param certified whether a view was certified during it
     * @param late the members that were not heard in some round
     * @param clock the timestamps of this member's floor afterwards
     */
    public record EpochSummary(
            long epoch,
            Path path,
            int rounds,
            Duration took,
            boolean certified,
            List<Integer> late,
            List<Long> clock) {}

    /**
     * Counts since the member started.
     *
     * @param offers the views that this member had certified between epochs, in one round trip
     * @param rejectedFrames frames that proved no sender: forged, damaged, or from a member with another cluster file
     */
    public record Totals(
            long fastEpochs,
            long fullEpochs,
            long abandonedEpochs,
            long offers,
            long rounds,
            long syncs,
            Duration syncTime,
            long bytesSent,
            long bytesFetched,
            long rejectedFrames) {}
}
