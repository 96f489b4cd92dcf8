/** The Java client of a member's HTTP API. Start at {@link io.stillframe.client.HttpStillframe}. */
package io.stillframe.client;
