/** What a member keeps on disk: its floor, with the states that the floor names. */
package io.stillframe.internal.storage;
