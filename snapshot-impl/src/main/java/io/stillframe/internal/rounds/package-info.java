/**
 * Synchronous rounds on a network that is only usually timely: when a round closes, whom it waits for, and for how long.
 * Everything here serves liveness. No answer is right or wrong because of it.
 */
package io.stillframe.internal.rounds;
