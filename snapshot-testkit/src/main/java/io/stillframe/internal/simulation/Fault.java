package io.stillframe.internal.simulation;

import java.util.Locale;

/** What a {@link FaultPhase} can do. */
enum Fault {
    /** Any frame may be lost. */
    LOSS,
    /** Any frame may be late, and so overtaken. */
    DELAY,
    /** Any frame may arrive again, much later. */
    DUPLICATION,
    /** A member hears nothing new, only a recording of its last frames, over and over. */
    REPLAY,
    /** Some links are slow in one direction. */
    LAG,
    /** Some links are cut in one direction. */
    PARTITION,
    /** A process is frozen. */
    PAUSE,
    /** Any number of processes are killed, and started again later. It may be a power cut that tears a write. */
    RESTART,
    /** A disk takes long to sync. */
    SLOW_DISK,
    /** All work takes several times as long, at one member or at all. */
    SLOW_PROCESSOR,
    /** A disk fails to sync. */
    FULL_DISK,
    /** A disk is replaced by an empty one, perhaps because its log lost synced writes and was refused. */
    LOST_DISK;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
}
