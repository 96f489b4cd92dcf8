/** Backups: their format, how they are checked, and how several are joined into the start of a new cluster. */
package io.stillframe.internal.backup;
