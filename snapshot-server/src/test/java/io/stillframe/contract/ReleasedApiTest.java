package io.stillframe.contract;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * A program that was compiled against release 1.0.0 still links. {@code api-1.0.0.txt} is what {@link #main} printed for
 * that release's public types, and must never change.
 */
class ReleasedApiTest {
    @Test
    void everyReleasedSignatureIsStillThere() throws IOException, ClassNotFoundException {
        List<String> released = released();
        assertTrue(released.size() > 200, "the list is not whole");
        assertEquals(List.of(), without(released, current(released)));
    }

    @Test
    void noTypeThatUsersImplementHasANewAbstractMethod() throws IOException, ClassNotFoundException {
        List<String> released = released();
        assertEquals(
                List.of(),
                without(current(released), released).stream()
                        // Stillframe is documented as not for implementing, and Segment is sealed.
                        .filter(line -> line.contains(" abstract ")
                                && !line.matches("io\\.stillframe\\.(Stillframe|Segment): .*"))
                        .toList());
    }

    /** Prints the signatures of the named types. */
    public static void main(String[] types) throws ClassNotFoundException {
        for (String type : types) {
            signatures(Class.forName(type)).forEach(System.out::println);
        }
    }

    private static List<String> released() throws IOException {
        return Files.readAllLines(Path.of("src/test/resources/api-1.0.0.txt"));
    }

    private static List<String> current(List<String> released) throws ClassNotFoundException {
        List<String> current = new ArrayList<>();
        for (String type : released.stream()
                .map(line -> line.substring(0, line.indexOf(':')))
                .distinct()
                .toList()) {
            current.addAll(signatures(Class.forName(type)));
        }
        return current;
    }

    private static List<String> without(List<String> lines, List<String> others) {
        return lines.stream().filter(line -> !others.contains(line)).toList();
    }

    private static List<String> signatures(Class<?> type) {
        if (!Modifier.isPublic(type.getModifiers())) {
            return List.of();
        }
        List<String> lines = new ArrayList<>(List.of(type.toGenericString().replace("sealed ", "")));
        Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .forEach(parent -> lines.add("is a " + parent.getTypeName()));
        Stream.<Member[]>of(type.getDeclaredConstructors(), type.getDeclaredMethods(), type.getDeclaredFields())
                .flatMap(Stream::of)
                .filter(member -> Modifier.isPublic(member.getModifiers()) && !member.isSynthetic())
                .map(member ->
                        member instanceof Executable code ? code.toGenericString() : ((Field) member).toGenericString())
                .map(signature -> signature.replace("synchronized ", "").replace(type.getName() + ".", ""))
                .sorted()
                .forEach(lines::add);
        return lines.stream().map(line -> type.getName() + ": " + line).toList();
    }
}
