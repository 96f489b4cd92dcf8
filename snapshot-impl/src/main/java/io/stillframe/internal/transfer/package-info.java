/**
 * How states reach the members that need them. A state normally arrives once, as a delta beside its stamp. A member that
 * lacks one fetches it from whoever retained for it, top down, checking every chunk against a hash that it already has.
 */
package io.stillframe.internal.transfer;
