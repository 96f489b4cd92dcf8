/** What a member keeps on disk: its saved view, with the states that the view names. */
package io.stillframe.internal.storage;
