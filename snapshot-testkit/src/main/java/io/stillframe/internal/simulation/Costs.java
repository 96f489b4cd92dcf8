package io.stillframe.internal.simulation;

import io.stillframe.internal.state.Work;

/**
 * How long work takes in the simulation, in nanoseconds.
 *
 * <p>Frames and signatures take as long as on a real machine. States are {@value #SCALE} times smaller than real ones, so
 * work on them takes that many times longer. A window of changes then takes the same time as a real one.
 */
final class Costs {
    static final int SCALE = 256;

    /** One unit of {@link Work} on a real machine. */
    private static final long UNIT = 8;

    static final long SIGNATURE = Work.SIGNATURE * UNIT;

    private Costs() {}

    /** Reading a frame from its socket and authenticating it. */
    static long ofReceiving(byte[] frame) {
        return (Work.FRAME + Work.ofReading(frame.length)) * UNIT;
    }

    static long ofSending(byte[] frame) {
        return ofReceiving(frame) / 2;
    }

    /** The time for which a frame occupies its link, at 2 Gbit/s. */
    static long onLink(byte[] frame) {
        return 4L * (frame.length + 100);
    }

    /** Building, comparing or serving states, on the member's thread. */
    static long ofStateWork(long work) {
        return work * UNIT * SCALE;
    }

    /** Writing one record, beyond the fixed time of a sync. A real disk writes large records at 250 MB/s. */
    static long ofRecord(int bytes) {
        return ofStateWork(Work.LEAF + bytes) / 2;
    }
}
