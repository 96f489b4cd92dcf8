package io.stillframe;

import java.util.List;

/**
 * Says that an update is on the disks of a quorum, and that every later scan at a correct member reflects it.
 *
 * @param member the member whose segments were written
 * @param version that member's timestamp at this write, and so the version of each segment that was set
 * @param clock every member's timestamp in a view that includes the write
 */
public record Receipt(int member, long version, List<Long> clock) {
    /** Copies the clock. */
    public Receipt {
        clock = List.copyOf(clock);
    }
}
