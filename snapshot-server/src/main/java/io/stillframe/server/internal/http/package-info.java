/**
 * The HTTP API of one member. {@link io.stillframe.server.internal.http.ApiServer} starts it, {@code AccessControl}
 * checks each request, and {@code Routes} finds its handler. All of it runs on the member's own event loop.
 */
package io.stillframe.server.internal.http;
