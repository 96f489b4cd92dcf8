/**
 * JSON as bytes. Values are stored and served exactly as they were written, so they are checked and extracted here, but
 * never turned into objects.
 */
package io.stillframe.internal.json;
