/** The format of proofs, and their verifier. {@code docs/proofs.md} specifies both. */
package io.stillframe.internal.proof;
