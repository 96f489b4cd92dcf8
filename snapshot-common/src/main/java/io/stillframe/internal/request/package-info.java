/** What a client may ask for: the names of objects, the entries of a write, and the objects of a scan. */
package io.stillframe.internal.request;
