/**
 * The reduction from atomic snapshots to lattice agreement, as a pure state machine.
 *
 * <p>Start at {@code Epoch}, which tells one epoch's story. Safety rests on four small classes: {@code Endorser} (what a
 * member may endorse), {@code Outbox} (not before the disk has it), {@code Certifier} (what it may answer from) and
 * {@code StampVerifier} (whose stamps it believes). {@code Member} wires them to the outside.
 */
package io.stillframe.internal.epoch;
