/** One-shot Byzantine lattice agreement over any lattice. Start at {@link io.stillframe.oneshot.OneShot}. */
package io.stillframe.oneshot;
