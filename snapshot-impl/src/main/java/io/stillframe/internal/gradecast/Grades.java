package io.stillframe.internal.gradecast;

import java.util.Set;

/**
 * One member's result of all the gradecasts of an iteration. On a timely network with at most f liars:
 *
 * <ol>
 *   <li>what a correct leader sent and all correct members admit has grade 2 everywhere;
 *   <li>what has grade 2 at one correct member has at least grade 1 at all;
 *   <li>what no correct member admits has grade 0 everywhere;
 *   <li>of single values, the correct members together grade at most one per leader above 0.
 * </ol>
 *
 * @param one the claims of grade 1 or 2
 * @param two the claims of grade 2
 */
public record Grades<T>(Set<Claim<T>> one, Set<Claim<T>> two) {}
