/** Gathers the signatures for proofs, and prunes the trees that go with them. No verifier trusts any of this. */
package io.stillframe.internal.prover;
