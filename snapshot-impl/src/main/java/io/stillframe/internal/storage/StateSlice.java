package io.stillframe.internal.storage;

import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.Stamped;
import java.util.List;

/**
 * One part of a copy of a whole state. A state that differs a lot from the saved one is written to disk in such parts
 * before it is endorsed, so that the save which follows is small.
 *
 * @param leaves the next segments, in order of names
 */
public record StateSlice(Stamped stamped, List<Leaf> leaves, boolean first, boolean last) {}
