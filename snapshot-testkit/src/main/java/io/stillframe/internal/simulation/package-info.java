/**
 * Runs whole clusters of the real {@code Member} on one thread, with simulated time, network and disks, so that a seed
 * replays exactly. Start at {@code Simulation}: a phase of faults, then one in which every operation must finish.
 */
package io.stillframe.internal.simulation;
