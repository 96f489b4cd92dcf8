/** The client's side of the HTTP API, on the JDK's own client: JSON as bytes, and the typed API's backend above that. */
package io.stillframe.client.internal;
