/**
 * The types of one-shot Byzantine lattice agreement: a {@link io.stillframe.agreement.Lattice}, a {@link
 * io.stillframe.agreement.Codec} for its values, and a {@link io.stillframe.agreement.Decision}. To run one, see {@code
 * io.stillframe.oneshot.OneShot} in snapshot-impl.
 */
package io.stillframe.agreement;
