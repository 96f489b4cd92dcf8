/**
 * The HTTP API of one member. {@link io.stillframe.server.internal.http.ApiServer} starts it, {@code AccessControl} decides who
 * may ask, and {@code Routes} lists what can be asked. All of it runs on the member's own event loop.
 */
package io.stillframe.server.internal.http;
