package io.stillframe.internal.transfer;

import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;

/** One state on its way from one peer, a chunk at a time. The next chunk is asked for only when its cost is allowed. */
public final class Transfer {
    private final int peer;
    private final boolean bulk;
    private final StateAssembler assembler;
    private final Budgets budgets;

    /** The id of the request that is not yet answered. */
    private long id;

    private int attempts;
    private long askedAt;
    private long retryAt;
    private long lastWait;

    /** How much longer the peer has taken than what it has supplied is worth. Being early earns it one chunk at most. */
    private long lag;

    public Transfer(int peer, boolean bulk, Stamp target, MemberState base, Limits limits, Budgets budgets) {
        this.peer = peer;
        this.bulk = bulk;
        this.assembler = new StateAssembler(target, base, limits);
        this.budgets = budgets;
    }

    public int peer() {
        return peer;
    }

    public boolean bulk() {
        return bulk;
    }

    public Stamp target() {
        return assembler.target();
    }

    /** The work that it has taken so far. */
    public long work() {
        return assembler.work();
    }

    /** The part of that work which brought something that this member lacked. */
    public long usefulWork() {
        return assembler.usefulWork();
    }

    public boolean complete() {
        return assembler.complete();
    }

    /** The finished state; throws {@link MalformedException} unless it is legal. */
    public Stamped result() {
        return assembler.result();
    }

    /** Whether a request is not yet answered. */
    public boolean waiting() {
        return attempts > 0;
    }

    /** Whether the request that is not yet answered should be sent again. */
    public boolean overdue(long now) {
        return waiting() && now >= retryAt;
    }

    public boolean failed(long now) {
        return overdue(now) && attempts == Bounds.FETCH_ATTEMPTS;
    }

    /** Whether the peer has taken longer than a correct one on a timely network would. */
    public boolean slow(long delta, long now) {
        return lag + (waiting() ? now - askedAt : 0) > 4 * delta;
    }

    /** Makes the next request, under a new id, or else repeats the last. */
    public Fetch ask(long newId, Stamp base, long delta, long now) {
        if (!waiting()) {
            id = newId;
            askedAt = now;
        }
        attempts++;
        // Each repeat may draw another reply, which on a slow link would delay the first still more.
        long expected = 2 * delta + (bulk ? budgets.transferTime(budgets.chunk(), delta) : 0);
        long backoff = Math.max(expected, Math.min(2 * lastWait, Bounds.SILENCE)) << (attempts - 1);
        // With no limit, a transfer would still be waiting long after a time of lost frames has ended.
        retryAt = now + Math.max(expected, Math.min(backoff, Bounds.SILENCE));
        return new Fetch(id, bulk, target(), base, assembler.wants());
    }

    public boolean answeredBy(Chunk chunk) {
        return waiting() && chunk.id() == id;
    }

    /** Takes the answer to the last request; throws {@link MalformedException} if the peer lied. */
    public void accept(Chunk chunk, MemberState base, long delta, long now) {
        attempts = 0;
        lastWait = now - askedAt;
        long before = usefulWork();
        assembler.accept(chunk.subtrees(), base, budgets.chunk());
        lag = Math.max(
                -budgets.transferTime(budgets.chunk(), delta),
                lag + lastWait - budgets.transferTime(usefulWork() - before, delta));
    }
}
