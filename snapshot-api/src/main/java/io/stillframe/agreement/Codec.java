package io.stillframe.agreement;

/**
 * Turns the values of a lattice into bytes and back. {@link Codecs} has some.
 *
 * @param <T> the type of the values
 */
public interface Codec<T> {
    /**
     * The bytes of a value. Equal values must give equal bytes at every member, since signatures cover them, and a join
     * must take no more bytes than its parts together.
     */
    byte[] encode(T value);

    /**
     * The value of some bytes, which may come from a Byzantine member. Throw any {@link RuntimeException} unless they
     * are a value that the lattice can work with.
     */
    T decode(byte[] bytes);
}
