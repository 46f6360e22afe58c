package rankfill.internal.read.source;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;
import org.apache.commons.io.input.ReaderInputStream;
import org.jspecify.annotations.Nullable;

/**
 * An encoding that a text's first bytes show.
 *
 * @param mark the length of the byte-order mark
 */
record TextEncoding(String name, int mark) {
  /** By a byte-order mark, or by the zeros of UTF-16; null if there are neither. */
  static @Nullable TextEncoding of(byte[] head) throws IOException {
    ByteOrderMark mark =
        BOMInputStream.builder()
            .setByteArray(head)
            .setByteOrderMarks(
                ByteOrderMark.UTF_8,
                ByteOrderMark.UTF_16LE,
                ByteOrderMark.UTF_16BE,
                ByteOrderMark.UTF_32LE,
                ByteOrderMark.UTF_32BE)
            .get()
            .getBOM();
    if (mark != null) {
      return new TextEncoding(mark.getCharsetName(), mark.length());
    }
    String start = new String(head, StandardCharsets.ISO_8859_1);
    return start.matches("(?s)([^\0]\0){3}.*")
        ? new TextEncoding("UTF-16LE", 0)
        : start.matches("(?s)(\0[^\0]){3}.*") ? new TextEncoding("UTF-16BE", 0) : null;
  }

  static InputStream toUtf8(InputStream in, String charset) throws IOException {
    return ReaderInputStream.builder()
        .setReader(new InputStreamReader(in, Charset.forName(charset).newDecoder()))
        .setCharset(StandardCharsets.UTF_8)
        .get();
  }
}
