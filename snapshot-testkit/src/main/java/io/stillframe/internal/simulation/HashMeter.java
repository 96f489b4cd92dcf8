package io.stillframe.internal.simulation;

import io.stillframe.internal.proof.Digests;
import io.stillframe.internal.state.Work;
import java.lang.reflect.Field;
import java.security.MessageDigest;

/**
 * Counts the tree nodes that one thread hashes, by replacing the digest that {@link Digests} keeps for that thread. Every
 * state that a member accepts is hashed, so this sees work that the core forgets to charge.
 */
final class HashMeter extends MessageDigest {
    private static final ThreadLocal<HashMeter> METERS = ThreadLocal.withInitial(HashMeter::install);

    /** The first byte of a leaf's input. */
    private static final byte LEAF = 0;

    private final MessageDigest real;
    private boolean inNode;
    private boolean inLeaf;
    private long work;

    private HashMeter(MessageDigest real) {
        super(real.getAlgorithm());
        this.real = real;
    }

    static HashMeter ofThisThread() {
        return METERS.get();
    }

    @SuppressWarnings("unchecked") // The field is declared with this type.
    private static HashMeter install() {
        try {
            Field field = Digests.class.getDeclaredField("SHA_256");
            field.setAccessible(true);
            ThreadLocal<MessageDigest> digests = (ThreadLocal<MessageDigest>) field.get(null);
            HashMeter meter = new HashMeter(digests.get());
            digests.set(meter);
            return meter;
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("Digests no longer keeps its digests where the simulation expects them", e);
        }
    }

    /** The work of building all the nodes that were hashed so far. */
    long work() {
        return work;
    }

    @Override
    protected void engineUpdate(byte input) {
        engineUpdate(new byte[] {input}, 0, 1);
    }

    @Override
    protected void engineUpdate(byte[] input, int offset, int length) {
        if (!inNode) {
            inNode = true;
            inLeaf = input[offset] == LEAF;
            work += inLeaf ? Work.LEAF : input[offset] == Digests.BRANCH ? Work.BRANCH : 0;
        } else if (inLeaf) {
            work += length;
        }
        real.update(input, offset, length);
    }

    @Override
    protected byte[] engineDigest() {
        inNode = false;
        return real.digest();
    }

    @Override
    protected void engineReset() {
        inNode = false;
        real.reset();
    }
}
