/**
 * Byzantine members. A rogue is a transport that lies with a real member's keys; the simulation and the {@code rogue}
 * command run the same ones. Each {@code Behaviour} is one {@code Rogue}. Seven of them change what their member says. The
 * other five are {@code StandaloneRogue}s, which try to cost their victims as much time and memory as they can.
 */
package io.stillframe.internal.rogue;
