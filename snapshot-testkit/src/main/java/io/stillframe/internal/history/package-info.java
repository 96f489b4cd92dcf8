/**
 * Records what the clients of a cluster asked and were told, and decides whether one atomic snapshot object could have
 * told them that. It knows nothing of the protocol, so it can check both a simulation and real processes.
 */
package io.stillframe.internal.history;
