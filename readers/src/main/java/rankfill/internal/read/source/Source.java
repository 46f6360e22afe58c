package rankfill.internal.read.source;

import static rankfill.core.internal.Checks.require;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;
import rankfill.core.InvalidInputException;
import rankfill.core.internal.Failures;
import rankfill.internal.storage.Location;

/**
 * A file, or a member of a zip file, and how to get from its bytes to text. Text that is not in a
 * superset of ASCII is turned into UTF-8, so that parsers can work on bytes.
 *
 * @param length the bytes that it takes in storage
 * @param compression a name of commons-compress, or null
 * @param charset the encoding to convert from, or null if the bytes can stay
 * @param mark the length of the byte-order mark
 * @param sheet a workbook's sheet, which stands in for the file's bytes, or null
 */
public record Source(
    Location file,
    @Nullable ZipMember member,
    long length,
    @Nullable String compression,
    @Nullable String charset,
    int mark,
    @Nullable SheetText sheet,
    Source.Rewriting rewriting)
    implements Serializable {
  /** What is done to a text so that each of its records is a plain line. */
  enum Rewriting {
    NONE,
    UNQUOTE,
    SPLIT_JSON_ARRAY
  }

  private static final int HEAD = 256;

  /** The file or member as it is, before its content has been looked at. */
  static Source raw(Location.Status file, @Nullable ZipMember member) {
    return new Source(
        file.location(),
        member,
        member == null ? file.length() : member.length(),
        null,
        null,
        0,
        null,
        Rewriting.NONE);
  }

  static Source of(Location workbook, SheetText sheet) {
    return new Source(workbook, null, sheet.csv().length, null, null, 0, sheet, Rewriting.NONE);
  }

  /** The same without the quotes around whole lines. */
  public Source unquoted() {
    return rewritten(Rewriting.UNQUOTE);
  }

  public boolean quotedLines() {
    return rewriting == Rewriting.UNQUOTE;
  }

  private Source rewritten(Rewriting how) {
    return new Source(file, member, length, compression, charset, mark, sheet, how);
  }

  /** The first bytes. */
  byte[] head() throws IOException {
    try (InputStream in = open(0)) {
      return in.readNBytes(HEAD);
    }
  }

  /** Whether bytes hold a control character that text does not. */
  static boolean binary(byte[] head) {
    for (byte b : head) {
      if (b >= 0 && (b < '\t' || (b > '\r' && b < ' '))) {
        return true;
      }
    }
    return false;
  }

  /** This source with its compression and encoding found from its first bytes. */
  Source identified(@Nullable String encoding) throws IOException {
    byte[] head = head();
    String packing = binary(head) ? Compression.of(head) : null;
    if (packing != null) {
      head = new Source(file, member, length, packing, null, 0, null, Rewriting.NONE).head();
    }
    String given = encoding == null ? null : Charset.forName(encoding).name();
    // Plain text needs none of the libraries, whose loading would take longer than a small fit.
    boolean ascii = !binary(head) && (head.length == 0 || head[0] > 0);
    TextEncoding found = ascii ? null : TextEncoding.of(head);
    boolean marked = found != null && found.mark() > 0;
    require(
        found == null || !marked || given == null || found.name().startsWith(given),
        "%s is marked as %s, but --encoding says %s.",
        this,
        found == null ? null : found.name(),
        encoding);
    String chosen = found != null && (marked || given == null) ? found.name() : given;
    Source text =
        new Source(
            file,
            member,
            length,
            packing,
            "UTF-8".equals(chosen) ? null : chosen,
            found == null ? 0 : found.mark(),
            null,
            Rewriting.NONE);
    return JsonArrayLines.startsWith(found == null ? head : text.head())
        ? text.rewritten(Rewriting.SPLIT_JSON_ARRAY)
        : text;
  }

  public boolean packed() {
    return compression != null || member != null;
  }

  /** Whether a reader can start in the middle. */
  public boolean seekable() {
    return member == null
        && compression == null
        && charset == null
        && sheet == null
        && rewriting == Rewriting.NONE;
  }

  /** The text from a position on, which must be 0 unless the source is seekable. */
  public StoredBytes.Text open(long position) throws IOException {
    StoredBytes stored =
        sheet != null
            ? new StoredBytes(sheet.csv())
            : new StoredBytes(file, member == null ? position : member.offset());
    try {
      return stored.as(position > 0 ? stored : decode(stored));
    } catch (IOException | RuntimeException e) {
      stored.close();
      throw e;
    }
  }

  private InputStream decode(InputStream stored) throws IOException {
    InputStream in = seekable() ? stored : new BufferedInputStream(stored, 1 << 16);
    in = member == null ? in : member.unpack(in);
    in = compression == null ? in : Compression.unpack(compression, in);
    in.readNBytes(mark);
    in = charset == null ? in : TextEncoding.toUtf8(in, charset);
    return switch (rewriting) {
      case NONE -> in;
      case UNQUOTE -> new UnquotedLines(in);
      case SPLIT_JSON_ARRAY -> new JsonArrayLines(in);
    };
  }

  /** How the bytes are packed, to follow a format's description. */
  public String packing() {
    return (member == null ? "" : "; zip entry " + Excerpt.of(member.name()))
        + (compression == null ? "" : "; " + (compression.equals("gz") ? "gzip" : compression))
        + (charset == null ? "" : "; " + charset)
        + (sheet == null ? "" : "; sheet " + Excerpt.of(sheet.name()))
        + (quotedLines() ? "; each line in quotes" : "")
        + (rewriting == Rewriting.SPLIT_JSON_ARRAY
            ? "; one array, whose records count as its lines"
            : "");
  }

  /** The error for a failed read: bad input if the bytes are at fault, and not if storage is. */
  public RuntimeException unreadable(IOException cause) {
    String reason =
        cause instanceof CharacterCodingException
            ? "it is not valid " + charset + "; name its encoding with --encoding"
            : cause instanceof EOFException ? "it is truncated" : Failures.rootMessage(cause);
    String message = "Cannot read " + this + ": " + reason + ".";
    return StoredBytes.failed(cause)
        ? new UncheckedIOException(message, cause)
        : new InvalidInputException(message, cause);
  }

  @Override
  public String toString() {
    return member == null ? file.toString() : file + "!" + member.name();
  }
}
