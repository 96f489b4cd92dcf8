package io.stillframe.internal.rounds;

/** The pause after a leap, before a member wishes for the next. Without it a liar could make every epoch a slow, patient one. */
final class LeapRest {
    private final int f;
    private final long longest;
    private final Positions positions;
    private final DelayBound delayBound;

    private long movedAt;
    private long leaptTo;
    private long leaptAt = Bounds.LONG_AGO;
    private long endsAt = Bounds.LONG_AGO;

    LeapRest(int f, Positions positions, DelayBound delayBound) {
        this.f = f;
        this.longest = Math.max(2 * Bounds.SILENCE, Bounds.LONGEST_REST * delayBound.configured());
        this.positions = positions;
        this.delayBound = delayBound;
    }

    /** Notes that this member has chosen to leap, or to follow peers that have. */
    void leapingTo(long epoch) {
        leaptTo = epoch;
    }

    /** Follows this member through the rounds. The rest grows for as long as it, or f + 1 peers, are in the landing. */
    void observe(Position before, Position mine, long now) {
        boolean moved = !mine.equals(before);
        boolean leapt = EpochChooser.leapFrom(mine.epoch()) != EpochChooser.leapFrom(before.epoch());
        movedAt = moved ? now : movedAt;
        leaptAt = leapt ? now : leaptAt;
        if (leapt || (moved && EpochChooser.isLanding(before.epoch())) || peersInLanding(mine, now)) {
            endsAt = now + Math.min(Math.max(Bounds.SILENCE, 2 * (now - leaptAt)), longest);
        }
    }

    /** Liars could let one member out of the landing early, and then add their wishes to its own. */
    private boolean peersInLanding(Position mine, long now) {
        long landing = EpochChooser.leapFrom(mine.epoch()) - Bounds.LEAP;
        return now - leaptAt < longest
                && positions.count(
                                now,
                                peer -> positions.of(peer).epoch() == landing
                                        && positions.of(peer).round() != Position.IDLE)
                        > f;
    }

    /**
     * Whether its time is up, and f + 1 epochs have ended or none is moving. However long epochs take, a liar's leaps so
     * leave one in which a correct member's vote comes first.
     */
    boolean isOver(long epoch, long now) {
        return now >= endsAt
                && (epoch > leaptTo + f
                        || now - movedAt >= Math.max(Bounds.SILENCE, Bounds.STALL * delayBound.delta()));
    }
}
