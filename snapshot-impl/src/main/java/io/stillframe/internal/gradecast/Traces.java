package io.stillframe.internal.gradecast;

import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * A grade below 1, which the paper lacks: what has grade 1 at one correct member leaves a trace at all of them, and
 * what no correct member admits leaves none.
 *
 * @param evidence what to send to all in the round after the gradecast
 * @param found takes the messages of that round and gives the claims that left a trace
 */
public record Traces<T>(List<Signed<T>> evidence, Function<List<Message<T>>, Set<Claim<T>>> found) {}
