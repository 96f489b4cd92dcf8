/** What members say to each other, and its bytes. Decoding checks form only: no signature, and no state. */
package io.stillframe.internal.packets;
