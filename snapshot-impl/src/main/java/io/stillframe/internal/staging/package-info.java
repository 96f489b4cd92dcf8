/**
 * Decides which states may enter the rounds, and gets them there.
 *
 * <p>A state that one correct member uses in a round, every other must fetch and sync before it can hear that member. So
 * a member <i>admits</i> a state only when that is cheap for the others: it is close to what they have, or they say that
 * they hold it. All larger transfers happen beside the rounds, within their owner's share. Start at {@code Staging}; the
 * rules are in {@code AdmissionRules}. Nothing here affects safety.
 */
package io.stillframe.internal.staging;
