/**
 * A clustered event bus for peers that do not trust each other.
 *
 * <p>Vert.x's own bus trusts any length that it reads, decodes any body, and queues without limit. Here membership is
 * a fixed list, and Vert.x only sends: what arrives is read by a guard, after TLS where that is on. A
 * connection carries frames one way and heartbeats the other way.
 */
package io.stillframe.vertx.internal.bus;
