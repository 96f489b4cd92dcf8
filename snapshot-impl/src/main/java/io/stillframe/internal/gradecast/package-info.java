/**
 * Gradecast: a broadcast that tells each receiver how far to trust it. Every member leads one at the same time, and one
 * {@link io.stillframe.internal.gradecast.Message} carries a member's part in all of them.
 */
package io.stillframe.internal.gradecast;
