/** The format of proofs, and their verifier. {@code docs/proof-format.md} specifies both. */
package io.stillframe.internal.proof;
