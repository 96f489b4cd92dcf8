/** The {@code stillframe} command. Nothing in this module is a library: its flags are the promise. */
package io.stillframe.demo;
