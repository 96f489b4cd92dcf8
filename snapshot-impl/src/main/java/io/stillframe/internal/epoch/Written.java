package io.stillframe.internal.epoch;

import io.stillframe.internal.state.View;

/** A write that is on n - f disks: its version, and a certified view that includes it.
 *
 * @param entries how many segments it set or emptied
 */
public record Written(long version, View view, int entries) {}
