/** Builds a member from its directory, a Vert.x instance and the core. Not public API. */
package io.stillframe.vertx.internal;
