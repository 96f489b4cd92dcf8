/**
 * What members write: segments, the immutable Merkle tree of one member's segments, the signed stamp that names such a
 * state, and views, which are the lattice that members agree on.
 */
package io.stillframe.internal.state;
