/**
 * The typed API, written once: {@link io.stillframe.internal.typed.TypedStillframe} turns objects into JSON and back
 * over a {@link io.stillframe.internal.typed.Backend}, which is a member in this process or one reached over HTTP.
 */
package io.stillframe.internal.typed;
