/** Stillframe in a Vert.x application: an embedded member, and a transport over the event bus. */
package io.stillframe.vertx;
