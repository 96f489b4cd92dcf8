package io.stillframe.demo.bench;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ResponseSplitterTest {
    @Test
    void eachResponseIsCountedOnceWhereverTheBytesAreCut() {
        Buffer stream = Buffer.buffer("HTTP/1.1 200 OK\r\ncontent-length: 19\r\n\r\nHTTP/1.1 500 No\r\n\r\n"
                + "HTTP/1.1 503 Service Unavailable\r\nContent-Length: 2\r\nRetry-After: 1\r\n\r\n{}"
                + "HTTP/1.1 204 No Content\r\n\r\n");
        for (int cut = 0; cut <= stream.length(); cut++) {
            List<Integer> statuses = new ArrayList<>();
            ResponseSplitter responses = new ResponseSplitter(statuses::add);
            responses.handle(stream.slice(0, cut));
            responses.handle(stream.slice(cut, stream.length()));
            assertEquals(List.of(200, 503, 204), statuses, "cut at " + cut);
        }
    }
}
