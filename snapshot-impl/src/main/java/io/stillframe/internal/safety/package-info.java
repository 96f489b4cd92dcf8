/**
 * All that safety rests on. Nothing here depends on a clock, on the rounds or on the network.
 *
 * <ul>
 *   <li>{@code StampVerifier}: which stamps a member believes.
 *   <li>{@code Endorser}: which views it may endorse.
 *   <li>{@code SyncTracker}: what its disk has.
 *   <li>{@code EndorsementGate}: when it may tell anyone of an endorsement.
 *   <li>{@code Certifier}: which views it may answer from.
 * </ul>
 */
package io.stillframe.internal.safety;
