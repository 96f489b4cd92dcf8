package io.stillframe.internal.staging;

import io.stillframe.internal.state.Stamp;

/**
 * Says that all of one owner's states below a stamp must be let go, wherever they are kept, to bound its memory.
 *
 * @param replaced whether one change replaced much of the state, so that even a peer's fetch of an old one should end
 */
public record Sweep(Stamp below, boolean replaced) {}
