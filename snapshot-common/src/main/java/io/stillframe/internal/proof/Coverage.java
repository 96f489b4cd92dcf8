package io.stillframe.internal.proof;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.internal.request.Selection;
import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The names that a proof covers in one member's tree. A subtree is shown if it could hold one of them, and only then. */
public final class Coverage {
    /** Below every name. */
    public static final byte[] START = {};

    /** Above every name, as UTF-8 has no such byte. */
    @SuppressWarnings("MutablePublicArray") // Like every name in a tree, it is shared and never changed.
    public static final byte[] END = {(byte) 0xff};

    /** The start and the end of each range of covered names. They do not overlap. */
    private final NavigableMap<byte[], byte[]> ranges = new TreeMap<>(Arrays::compareUnsigned);

    private final int owner;

    public Coverage(ProofRequest request, PageRange page) {
        this.owner = request.owner();
        if (request.selection() instanceof Selection.Named named) {
            named.names().forEach(name -> add(name, (byte) 0, page));
        } else {
            add(((Selection.Prefixed) request.selection()).prefix(), END[0], page);
        }
    }

    /** Adds the names from this one up to the same with one more byte, as far as they are on the page. */
    private void add(String name, byte last, PageRange page) {
        byte[] start = name.getBytes(UTF_8);
        byte[] end = Arrays.copyOf(start, start.length + 1);
        end[start.length] = last;
        byte[] from = page.from() == null ? START : page.from().getBytes(UTF_8);
        byte[] before = page.before() == null ? END : page.before().getBytes(UTF_8);
        start = below(start, from) ? from : start;
        end = below(before, end) ? before : end;
        if (below(start, end)) {
            ranges.put(start, end);
        }
    }

    /** Whether a name of this member's is covered, from {@code low} up to but not including {@code high}. */
    public boolean overlaps(int member, byte[] low, byte[] high) {
        Map.Entry<byte[], byte[]> last = ranges.lowerEntry(high);
        return (owner == ProofRequest.ALL_MEMBERS || owner == member) && last != null && below(low, last.getValue());
    }

    boolean contains(int member, byte[] name) {
        return overlaps(member, name, Arrays.copyOf(name, name.length + 1));
    }

    static boolean below(byte[] a, byte[] b) {
        return Arrays.compareUnsigned(a, b) < 0;
    }
}
