/**
 * Runs whole clusters of the real {@code Member} on one thread, with simulated time, network and disks, so that a seed
 * replays exactly. Start at {@code Simulation}: a storm of faults, then a calm in which every operation must finish.
 */
package io.stillframe.internal.simulation;
