package io.stillframe.internal.epoch;

import io.stillframe.internal.prover.SignedView;
import io.stillframe.internal.state.View;
import org.jspecify.annotations.Nullable;

/** A write that is on n - f disks: its version, and a certified view that includes it.
 *
 * @param entries how many segments it set or emptied
 * @param signed a later view in which nothing has overwritten it, if a proof was asked for
 */
public record Written(
        long version, View view, int entries, @Nullable SignedView signed) {}
