package io.stillframe.vertx.internal.bus;

import io.netty.resolver.dns.DnsServerAddressStreamProvider;
import io.netty.resolver.dns.SingletonDnsServerAddressStreamProvider;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** A name server on loopback. It gives every name the same IPv4 addresses, and says to keep each answer for an hour. */
final class MockDns implements AutoCloseable {
    private final DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress());
    final AtomicInteger queries = new AtomicInteger();
    volatile List<String> answers = List.of();

    MockDns() throws SocketException {
        new Thread(this::serve, "mock-dns").start();
    }

    DnsServerAddressStreamProvider servers() {
        return new SingletonDnsServerAddressStreamProvider((InetSocketAddress) socket.getLocalSocketAddress());
    }

    @Override
    public void close() {
        socket.close();
    }

    private void serve() {
        try {
            while (true) {
                DatagramPacket query = new DatagramPacket(new byte[512], 512);
                socket.receive(query);
                byte[] reply = reply(query.getData());
                socket.send(new DatagramPacket(reply, reply.length, query.getSocketAddress()));
                queries.incrementAndGet();
            }
        } catch (IOException closed) {
            // The test is over.
        }
    }

    private byte[] reply(byte[] query) {
        int end = 12;
        while (query[end] != 0) {
            end += query[end] + 1;
        }
        List<String> known = answers;
        List<String> given = query[end + 2] == 1 ? known : List.of();
        ByteBuffer reply = ByteBuffer.allocate(512).put(query, 0, 2);
        reply.putShort((short) (known.isEmpty() ? 0x8183 : 0x8180))
                .putShort((short) 1)
                .putShort((short) given.size())
                .putInt(0);
        reply.put(query, 12, end + 5 - 12);
        for (String address : given) {
            reply.putShort((short) 0xc00c)
                    .putInt(0x0001_0001)
                    .putInt(3600)
                    .putShort((short) 4)
                    .put(NetUtil.createByteArrayFromIpAddressString(address));
        }
        return Arrays.copyOf(reply.array(), reply.position());
    }
}
