package io.stillframe.vertx;

import io.stillframe.internal.epoch.Status;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * The cluster as one member sees it at one moment.
 *
 * @param member this member's number
 * @param epoch the epoch that it is in
 * @param clock every member's timestamp in its last certified view
 * @param recovering whether it is rebuilding a lost disk
 * @param diskError why its last write to disk failed, until one succeeds
 * @param canLose how many more members can be lost; negative while there is no quorum
 * @param members all members by number, this one included
 */
public record MemberStatus(
        int member,
        long epoch,
        List<Long> clock,
        boolean recovering,
        Optional<String> diskError,
        int canLose,
        List<MemberStatus.PeerStatus> members) {
    /** Copies the lists. */
    public MemberStatus {
        clock = List.copyOf(clock);
        members = List.copyOf(members);
    }

    /** How a member looks from here. Later releases may add values. */
    public enum PeerHealth {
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
     * @param member its number
     * @param health how it looks from here
     * @param cause why it does not count towards a quorum, if it does not
     * @param silence the time since it was last heard, if it ever was
     * @param stateBytes what its segments count towards its quota
     * @param timesLate how often this member stopped waiting for it
     * @param lastFault the last thing it sent that no correct member sends
     * @param heldBack whether this member is delaying it, which is not a fault
     * @param equivocated whether it is proved to have signed two states with one timestamp
     */
    public record PeerStatus(
            int member,
            PeerHealth health,
            Optional<String> cause,
            Optional<Duration> silence,
            long stateBytes,
            long timesLate,
            Optional<String> lastFault,
            boolean heldBack,
            boolean equivocated) {}

    static MemberStatus of(Status status) {
        List<PeerStatus> members = status.peers().stream()
                .map(peer -> new PeerStatus(
                        peer.member(),
                        health(peer.health()),
                        Optional.ofNullable(peer.cause()),
                        Optional.ofNullable(peer.silence()),
                        peer.stateBytes(),
                        peer.timesLate(),
                        Optional.ofNullable(peer.lastFault()),
                        !peer.heldBack().isEmpty(),
                        status.equivocations().stream()
                                .anyMatch(proof -> proof.first().owner() == peer.member())))
                .toList();
        return new MemberStatus(
                status.member(),
                status.epoch(),
                status.clock(),
                status.recovering(),
                Optional.ofNullable(status.diskError()),
                status.canLose(),
                members);
    }

    private static PeerHealth health(Status.Health health) {
        return switch (health) {
            case UP -> PeerHealth.UP;
            case LATE -> PeerHealth.LATE;
            case DOWN -> PeerHealth.DOWN;
            case FAULTY -> PeerHealth.FAULTY;
            case RECOVERING -> PeerHealth.RECOVERING;
            case CATCHING_UP -> PeerHealth.CATCHING_UP;
            case DISK_FAILING -> PeerHealth.DISK_FAILING;
            case DISK_STALLED -> PeerHealth.DISK_STALLED;
            case INCOMPATIBLE -> PeerHealth.INCOMPATIBLE;
        };
    }
}
