/** Bytes in and out. Every read is checked against what is left, so no length from a peer is trusted. */
package io.stillframe.internal.wire;
