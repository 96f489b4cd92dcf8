/**
 * The operator's commands: {@code init}, {@code keygen}, {@code serve} and the clients, and the conventions that they
 * share.
 */
package io.stillframe.server.internal.cli;
