/**
 * The reduction from atomic snapshots to lattice agreement, as a pure state machine.
 *
 * <p>Start at {@code Epoch}, which goes through the steps of one epoch. {@code EpochScheduler} decides when one starts,
 * {@code RoundDriver} runs its rounds, and {@code Member} connects all parts. Safety rests on the package {@code safety}.
 */
package io.stillframe.internal.epoch;
