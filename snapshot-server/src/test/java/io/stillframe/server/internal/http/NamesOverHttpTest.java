package io.stillframe.server.internal.http;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.stillframe.internal.request.Names;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class NamesOverHttpTest {
    @AutoClose
    final ServerFixture served = new ServerFixture().start();

    @Test
    void anyNameComesBackAsItWasWrittenAndPagesFollowTheOrderOfBytes() {
        List<String> names = List.of(
                " ",
                "\"\\",
                "%2E",
                "../x",
                "<b>",
                "a/watch",
                "a;b&c=d#e?",
                "köln",
                "my key",
                "user+1@example.com",
                "\u2028",
                "\uFFFD",
                "😀");
        for (String name : names) {
            assertEquals(name, served.put(Names.encode(name), "1").json().getString("object"));
            assertEquals(
                    name, served.get("/v1/objects/" + Names.encode(name)).json().getString("object"));
            assertEquals(List.of(name), listed("name=" + Names.encode(name)));
        }
        List<String> seen = new ArrayList<>();
        for (String cursor = ""; cursor != null; ) {
            JsonObject page = served.get("/v1/objects?prefix=&limit=1" + (cursor.isEmpty() ? "" : "&cursor=" + cursor))
                    .json();
            seen.add(page.getJsonArray("objects").getJsonObject(0).getString("object"));
            cursor = page.getString("cursor");
        }
        assertEquals(names, seen);
        assertEquals(
                names,
                listed(names.stream().map(name -> "name=" + Names.encode(name)).collect(Collectors.joining("&"))));
    }

    @Test
    void aSlashAndUnescapedUtf8MayStandInAPathAndAPlusIsASpaceOnlyInAQuery() {
        List.of("team//service/", "à…", "a+b", "a%20b")
                .forEach(path -> served.put(path, "1").ok());
        assertEquals(List.of("a b", "a+b", "team//service/", "à…"), listed(""));
        assertEquals(List.of("a b"), listed("prefix=a+"));
        assertEquals(List.of("a+b"), listed("prefix=a%2B"));
        assertEquals(List.of("à…"), listed("prefix=à"));
    }

    @Test
    void aListingCanLeaveValuesOutOnEveryPage() {
        served.put("a", "1").ok();
        served.put("b", "2").ok();
        JsonObject first = served.get("/v1/objects?values=false&limit=1").json();
        assertEquals(
                "{\"clock\":[2],\"objects\":[{\"object\":\"b\",\"segments\":[{\"member\":0,\"version\":2}]}]}",
                served.get(first.getString("next")).ok());
        served.get(first.getString("next") + "&prefix=c").refused(400, "as they were");
        served.get("/v1/objects?values=no").refused(400, "true or false");
    }

    @Test
    void aDeleteByPrefixEmptiesAllOrNone() {
        for (int batch = 0; batch < 2; batch++) {
            served.ask(
                            "POST",
                            "/v1/updates",
                            IntStream.rangeClosed(batch * 5001, batch * 5001 + 5000)
                                    .mapToObj(i -> "{\"object\":\"p/" + i + "\",\"value\":1}")
                                    .collect(Collectors.joining(",", "{\"updates\":[", "]}")))
                    .ok();
        }
        served.ask("DELETE", "/v1/objects?prefix=p", null).refused(413, "longer prefixes");
        served.ask("DELETE", "/v1/objects", null).refused(400, "not empty");
        served.ask("DELETE", "/v1/objects?prefix=", null).refused(400, "not empty");
        served.ask("DELETE", "/v1/objects?prefix=p/1&name=a", null).refused(400, "not name");
        served.ask("DELETE", "/v1/objects?prefix=p/1", null, "If-Match: 1").refused(400, "no condition");
        assertEquals(
                "{\"prefix\":\"p/99\",\"deleted\":111,\"member\":0,\"version\":3,\"clock\":[3]}",
                served.ask("DELETE", "/v1/objects?prefix=p/99", null).ok());
        assertEquals(List.of(), listed("prefix=p/99"));
        assertEquals(111, listed("prefix=p/98").size());
    }

    private List<String> listed(String query) {
        return new JsonObject(served.get("/v1/objects?" + query).ok())
                .getJsonArray("objects").stream()
                        .map(entry -> ((JsonObject) entry).getString("object"))
                        .toList();
    }
}
