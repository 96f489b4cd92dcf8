/** The {@code stillframe} command. Nothing in this module is a library: only its commands and flags are stable. */
package io.stillframe.demo;
