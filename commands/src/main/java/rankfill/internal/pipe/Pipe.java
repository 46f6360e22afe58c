package rankfill.internal.pipe;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import rankfill.internal.json.Records;

/**
 * The connection to a Python program. A message is a line of JSON, followed by any arrays that it
 * announces, as little-endian bytes. The other end is {@code rankfill/_worker.py}.
 */
public final class Pipe {
  private final DataInputStream in;
  private final OutputStream out;

  public Pipe(InputStream in, OutputStream out) {
    this.in = new DataInputStream(new BufferedInputStream(in, 1 << 16));
    this.out = new BufferedOutputStream(out, 1 << 16);
  }

  /** The next message, or null once the program has closed its end. */
  public <R extends Record> @Nullable R receive(Class<R> type) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        return null;
      }
      line.write(next);
    }
    return Records.read(line.toString(StandardCharsets.UTF_8), type);
  }

  ByteBuffer receiveBytes(long count) throws IOException {
    byte[] bytes = new byte[Math.toIntExact(count)];
    in.readFully(bytes);
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Tells of an event, as the one key of a message. Any thread may call this. */
  public void send(String event, Object content) {
    send(event, content, List.of());
  }

  synchronized void send(String event, Object content, List<byte[]> arrays) {
    try {
      out.write((Records.write(Map.of(event, content)) + "\n").getBytes(StandardCharsets.UTF_8));
      for (byte[] array : arrays) {
        out.write(array);
      }
      out.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
