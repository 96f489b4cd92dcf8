/** Puts a member together from its directory, a Vert.x instance and the core. No promise to users. */
package io.stillframe.vertx.internal;
