package io.stillframe.server.internal.cli;

import io.stillframe.internal.json.Printable;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Aligned columns for people, with numbers to the right. No cell can control the terminal. */
public final class Table {
    private final List<List<String>> lines = new ArrayList<>();
    private final int[] widths;
    private final boolean[] numeric;

    public Table(String... headings) {
        widths = new int[headings.length];
        numeric = new boolean[headings.length];
        row((Object[]) headings);
    }

    public void row(Object... cells) {
        List<String> line = Arrays.stream(cells)
                .map(cell -> Printable.line(cell.toString()))
                .toList();
        for (int column = 0; column < cells.length; column++) {
            widths[column] = Math.max(widths[column], line.get(column).length());
            numeric[column] |= cells[column] instanceof Number;
        }
        lines.add(line);
    }

    public void print(PrintWriter out) {
        for (List<String> line : lines) {
            StringBuilder text = new StringBuilder();
            for (int column = 0; column < line.size(); column++) {
                String cell = line.get(column);
                boolean needsNone = column == line.size() - 1 && !numeric[column];
                String padding = needsNone ? "" : " ".repeat(widths[column] - cell.length());
                text.append(numeric[column] ? padding + cell : cell + padding).append("  ");
            }
            out.println(text.toString().stripTrailing());
        }
    }
}
