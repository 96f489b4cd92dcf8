package io.stillframe.internal.epoch;

import io.stillframe.internal.state.View;

/** A write that is on n - f disks: its version, and a certified view that includes it. */
public record Written(long version, View view) {}
