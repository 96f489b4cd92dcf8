/**
 * Byzantine members. A rogue is a real member whose transport lies for it, with its keys; the simulation and the
 * {@code rogue} command run the same ones. Each {@code Behaviour} is one {@code Rogue}.
 */
package io.stillframe.internal.rogue;
