package io.stillframe.internal.epoch;

import io.stillframe.StillframeException;
import io.stillframe.internal.json.Printable;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.safety.SyncTracker;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.staging.Staging;
import io.stillframe.internal.state.Delta;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.Limits;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** This member's own state: the only one that it changes and signs. */
final class LocalWriter {
    private final Cluster cluster;
    private final int me;
    private final Identity identity;
    private final SyncTracker disk;
    private final Staging staging;
    private final Budgets budgets;

    /** The last stamp that a Collect carried. */
    private Stamped shown;
    /** The last stamp signed. It may be shown only once the disk has it and it is admitted. */
    private Stamped signed;

    /** Whether the last stamp has been handed to staging, which happens once the disk has it. */
    private boolean submitted = true;

    private boolean lastWasLarge;

    /** The distance of the states that were signed since this member last started an epoch. */
    private long distanceSinceEpoch;

    private byte[] delta = new byte[0];
    private MemberState draft;
    private long timestamp;

    LocalWriter(Cluster cluster, int me, Identity identity, SyncTracker disk, Staging staging, Budgets budgets) {
        this.cluster = cluster;
        this.me = me;
        this.identity = identity;
        this.disk = disk;
        this.staging = staging;
        this.budgets = budgets;
        this.shown = disk.saved().get(me);
        this.signed = shown;
        this.draft = shown.state();
        this.timestamp = shown.timestamp();
    }

    Stamp signed() {
        return signed.stamp();
    }

    /** The timestamp of the last write that was applied. */
    long timestamp() {
        return timestamp;
    }

    /** Whether another batch may be applied: the last has been shown, and this one cannot outrun the window. */
    boolean ready(View certified) {
        long uncertified = timestamp - certified.stamp(me).timestamp();
        return signed.equals(shown) && uncertified + Bounds.WAITING_OPERATIONS < Bounds.TIMESTAMP_WINDOW;
    }

    /** The changes that empty all segments under a prefix. If they are over one batch, it stops at one too many. */
    List<Change> deletions(String prefix) {
        List<Change> changes = new ArrayList<>();
        for (Iterator<Leaf> segments = draft.from(prefix);
                segments.hasNext() && changes.size() <= Limits.BATCH_ENTRIES; ) {
            String name = segments.next().name();
            if (!name.startsWith(prefix)) {
                break;
            }
            changes.add(new Change(name, null, Change.ANY_VERSION));
        }
        return changes;
    }

    /** Applies all of a write to the draft, under the next timestamp, or throws {@link StillframeException}. */
    void apply(List<Change> changes) {
        // Any other write was checked when it arrived.
        if (changes.size() > Limits.BATCH_ENTRIES) {
            throw new StillframeException(
                    StillframeException.Reason.TOO_LARGE,
                    "more than " + Limits.BATCH_ENTRIES
                            + " segments have that prefix, which is more than one write can empty: use longer prefixes");
        }
        // The margin is for a recovery, which skips that many.
        if (timestamp >= Stamp.TIMESTAMP_LIMIT - 2 * Bounds.TIMESTAMP_WINDOW) {
            throw new StillframeException(
                    StillframeException.Reason.NO_SPACE,
                    "member " + me + " has used up its timestamps: restore the cluster with --drop " + me);
        }
        MemberState next = draft;
        for (Change change : changes) {
            if (change.ifVersion() != Change.ANY_VERSION || change.condition() != null) {
                checkVersion(change);
            }
            byte[] value = change.value();
            next = value == null
                    ? next.without(change.name())
                    : next.with(new Leaf(change.name(), timestamp + 1, value));
        }
        if (next.bytes() > cluster.limits().stateBytes()) {
            throw new StillframeException(
                    StillframeException.Reason.NO_SPACE,
                    "member " + me + "'s state would take " + next.bytes() + " bytes, over its quota of "
                            + cluster.limits().stateBytes());
        }
        draft = next;
        timestamp++;
    }

    private void checkVersion(Change change) {
        Leaf present = draft.get(change.name());
        long version = present == null ? 0 : present.version();
        boolean other = change.ifVersion() != Change.ANY_VERSION && version != change.ifVersion();
        Change.Condition condition = change.condition();
        if (other || (condition != null && !condition.allows(version))) {
            throw new StillframeException(
                    StillframeException.Reason.VERSION_MISMATCH,
                    "member " + me + "'s segment of " + Printable.line(change.name()) + " has version " + version
                            + (other ? ", not " + change.ifVersion() : ", which the condition rules out"));
        }
    }

    /** Signs one stamp for all that was applied, if anything was, and asks for it to be saved. */
    void sign() {
        if (timestamp > signed.timestamp()) {
            signed = new Stamped(Stamp.sign(cluster, identity, me, timestamp, draft.hash()), draft);
            submitted = false;
            disk.require(signed);
        }
    }

    /** Hands a new stamp to staging once the disk has it. If it is admitted at once, it will travel as a delta. */
    void submit(long now) {
        if (!submitted && !disk.saved().stamp(me).isBelow(signed.stamp())) {
            submitted = true;
            long distance = staging.submit(signed, now);
            lastWasLarge = distance > budgets.smallChange();
            distanceSinceEpoch += distance;
            delta = hasNews() && !lastWasLarge ? Delta.between(shown, signed.state()) : new byte[0];
        }
    }

    /** Whether this member's writes are too large for the rounds, and so are not what the rounds must be kept free for. */
    boolean writesInBulk() {
        return lastWasLarge;
    }

    /** Whether the peers need an epoch, in which they learn that they all follow, before they admit more directly. */
    boolean needsEpoch() {
        return distanceSinceEpoch > budgets.smallChange();
    }

    void epochStarted() {
        distanceSinceEpoch = 0;
    }

    /** Goes on from a state of this member's that came from the others, skipping timestamps that may have been used. */
    void resumeFrom(Stamped recovered, long skipped) {
        shown = recovered;
        signed = recovered;
        draft = recovered.state();
        timestamp = Math.min(recovered.timestamp() + skipped, Stamp.TIMESTAMP_LIMIT - 1);
        sign();
    }

    /** Whether a new stamp is on disk, is admitted, and waits for a Collect. */
    boolean hasNews() {
        return !signed.equals(shown)
                && submitted
                && !staging.highest().stamp(me).isBelow(signed.stamp());
    }

    /** Whether a new stamp is on its way to the disk. */
    boolean saving() {
        return !submitted && disk.error() == null;
    }

    /** Releases the new stamp, if there is one, and returns the delta that leads to it. */
    byte[] show() {
        if (!hasNews()) {
            return new byte[0];
        }
        byte[] released = delta;
        delta = new byte[0];
        shown = signed;
        return released;
    }

    /** The newest stamp that may leave this member. */
    Stamped showable() {
        return hasNews() ? signed : shown;
    }
}
