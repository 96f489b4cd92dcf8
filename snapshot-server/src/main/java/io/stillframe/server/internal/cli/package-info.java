/** The operator's commands: {@code init}, {@code keygen}, {@code serve} and the clients, and how they talk to people. */
package io.stillframe.server.internal.cli;
