/**
 * A clustered event bus for peers that do not trust each other.
 *
 * <p>Vert.x's own bus believes any length that it reads, decodes any body, and queues without limit. Here membership is
 * a fixed list, and each connection passes a guard, and TLS if need be, before Vert.x sees a byte of it. A connection
 * carries frames one way and pongs the other.
 */
package io.stillframe.vertx.internal.bus;
