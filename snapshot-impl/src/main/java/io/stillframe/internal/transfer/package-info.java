/**
 * Fetches of states. A member that lacks a state gets it from a peer that has named it, from the top of the tree down,
 * and checks every chunk against a hash that it already has. Which states to fetch is decided in {@code staging}.
 */
package io.stillframe.internal.transfer;
