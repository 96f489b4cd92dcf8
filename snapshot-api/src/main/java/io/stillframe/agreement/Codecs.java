package io.stillframe.agreement;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Codecs for the values of {@link Lattices}. They nest in the same way, and refuse bytes that they cannot read. */
public final class Codecs {
    private Codecs() {}

    /** Eight bytes, high bits first. */
    public static Codec<Long> longs() {
        return of(value -> ByteBuffer.allocate(Long.BYTES).putLong(value).array(), bytes -> {
            require(bytes.length == Long.BYTES, "a long has 8 bytes");
            return ByteBuffer.wrap(bytes).getLong();
        });
    }

    /** UTF-8. A string with half a surrogate pair is refused, as it would arrive changed. */
    public static Codec<String> strings() {
        return of(
                text -> {
                    require(StandardCharsets.UTF_8.newEncoder().canEncode(text), "a string has half a surrogate pair");
                    return text.getBytes(StandardCharsets.UTF_8);
                },
                bytes -> {
                    String text = new String(bytes, StandardCharsets.UTF_8);
                    require(Arrays.equals(bytes, text.getBytes(StandardCharsets.UTF_8)), "a string is not UTF-8");
                    return text;
                });
    }

    /** Each entry after its length. */
    public static <E> Codec<List<E>> vectors(Codec<E> entries) {
        return of(
                list -> pack(list.stream().map(entries::encode)),
                bytes -> unpack(bytes).stream().map(entries::decode).toList());
    }

    /** The elements in the order of their bytes, so that equal sets give equal bytes. */
    public static <E> Codec<Set<E>> sets(Codec<E> elements) {
        return of(set -> pack(set.stream().map(elements::encode).sorted(Arrays::compareUnsigned)), bytes -> {
            Set<E> set = new LinkedHashSet<>();
            unpack(bytes).forEach(element -> require(set.add(elements.decode(element)), "a set repeats an element"));
            return Collections.unmodifiableSet(set);
        });
    }

    /** Pairs of a key and a value, in the order of their bytes. */
    public static <K, V> Codec<Map<K, V>> maps(Codec<K> keys, Codec<V> values) {
        Function<Map.Entry<K, V>, byte[]> pair =
                entry -> pack(Stream.of(keys.encode(entry.getKey()), values.encode(entry.getValue())));
        return of(map -> pack(map.entrySet().stream().map(pair).sorted(Arrays::compareUnsigned)), bytes -> {
            Map<K, V> map = new LinkedHashMap<>();
            for (byte[] entry : unpack(bytes)) {
                List<byte[]> parts = unpack(entry);
                require(parts.size() == 2, "an entry is not a key and a value");
                require(map.put(keys.decode(parts.get(0)), values.decode(parts.get(1))) == null, "a map repeats a key");
            }
            return Collections.unmodifiableMap(map);
        });
    }

    /** A codec from two functions, which must keep the rules of {@link Codec}. */
    public static <T> Codec<T> of(Function<T, byte[]> encoder, Function<byte[], T> decoder) {
        return new Codec<>() {
            @Override
            public byte[] encode(T value) {
                return encoder.apply(value);
            }

            @Override
            public T decode(byte[] bytes) {
                return decoder.apply(bytes);
            }
        };
    }

    private static byte[] pack(Stream<byte[]> stream) {
        List<byte[]> parts = stream.toList();
        ByteBuffer out = ByteBuffer.allocate(
                parts.stream().mapToInt(part -> Integer.BYTES + part.length).sum());
        parts.forEach(part -> out.putInt(part.length).put(part));
        return out.array();
    }

    private static List<byte[]> unpack(byte[] bytes) {
        List<byte[]> parts = new ArrayList<>();
        ByteBuffer in = ByteBuffer.wrap(bytes);
        while (in.hasRemaining()) {
            int length = in.remaining() < Integer.BYTES ? -1 : in.getInt();
            require(length >= 0 && length <= in.remaining(), "a collection is truncated");
            byte[] part = new byte[length];
            in.get(part);
            parts.add(part);
        }
        return parts;
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalArgumentException(otherwise);
        }
    }
}
