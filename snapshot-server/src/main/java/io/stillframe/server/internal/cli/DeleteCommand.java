package io.stillframe.server.internal.cli;

import io.stillframe.Update;
import picocli.CommandLine.Command;

/** {@code stillframe delete}. */
@Command(
        description = "Empties the member's segment of an object.",
        footer = {"", "Example:", "  stillframe delete stock --if-version 7"})
final class DeleteCommand extends WriteCommand {
    @Override
    Update update() {
        return Update.delete(name);
    }
}
